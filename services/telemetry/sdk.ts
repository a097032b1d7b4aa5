import { setTimeout as sleep } from 'node:timers/promises';
import { metrics, trace, type ProxyTracerProvider } from '@opentelemetry/api';
import { NodeSDK, resources } from '@opentelemetry/sdk-node';
import type { Signal, Telemetry } from './telemetry.ts';

/** The time limit of a flush, so that an unreachable collector cannot hold up the end of a run. */
const FLUSH_MILLIS = 3000;

interface Provider {
  forceFlush?(): Promise<void>;
}

let isStarted = false;

/**
 * Starts the OpenTelemetry SDK, once per process. Returns a function that flushes its exporters.
 */
export function startSdk(signals: readonly Signal[]): Telemetry['flush'] {
  if (!isStarted) {
    isStarted = true;
    new NodeSDK({
      serviceName:
        process.env.OTEL_SERVICE_NAME ||
        /service\.name=/.test(process.env.OTEL_RESOURCE_ATTRIBUTES ?? '')
          ? undefined
          : 'twinyard',
      // The usual detectors would send the command line, which may hold a password.
      ...(!process.env.OTEL_NODE_RESOURCE_DETECTORS && {
        resourceDetectors: [
          resources.envDetector,
          resources.hostDetector,
          resources.serviceInstanceIdDetector,
        ],
      }),
      ...(!signals.includes('TRACES') && { spanProcessors: [] }),
      ...(!signals.includes('METRICS') && { metricReaders: [] }),
      logRecordProcessors: [],
    }).start();
  }
  return () => {
    const providers = [
      (trace.getTracerProvider() as ProxyTracerProvider).getDelegate(),
      metrics.getMeterProvider(),
    ] as Provider[];
    const flushed = Promise.all(providers.map(async (provider) => provider.forceFlush?.())).then(
      () => true,
      () => false,
    );
    return Promise.race([flushed, sleep(FLUSH_MILLIS, false, { ref: false })]);
  };
}
