/** What a run and a host tell OpenTelemetry. None of its code is loaded unless it is configured. */
import type { TraceHeader } from '../../proto/twinyard/v1/controller.ts';

export interface Probe {
  end(): void;
}

/** What is read off a run now and again. */
export interface Gauges {
  readonly events: number;
  readonly nowMicros: number;
}

export interface Telemetry {
  beginRun(
    attributes: { readonly kind: string; readonly seed: number },
    run: Gauges,
  ): { end(status: string, digest?: string): void };
  /** Nothing for a round that is not sampled. */
  beginRound(
    nowMicros: number,
    turns: number,
  ): (Probe & { readonly trace: readonly TraceHeader[] }) | undefined;
  /** It is a span only within a round that is sampled, which `trace` tells of. */
  beginTurn(actor: string, nowMicros: number, mail: number, trace: readonly TraceHeader[]): Probe;
  recordLag(seconds: number, link: string): void;
  /** Sends what is left, and says whether that went. */
  readonly flush: () => Promise<boolean>;
}

export type Signal = 'TRACES' | 'METRICS';

/** A signal is on if it has an exporter or an endpoint. Otherwise the SDK would try localhost. */
function configuredSignals(): Signal[] {
  const { env } = process;
  if (env.OTEL_SDK_DISABLED?.toLowerCase() === 'true') return [];
  return (['TRACES', 'METRICS'] as const).filter((signal) => {
    const exporter = env[`OTEL_${signal}_EXPORTER`];
    return exporter
      ? exporter !== 'none'
      : env.OTEL_EXPORTER_OTLP_ENDPOINT || env[`OTEL_EXPORTER_OTLP_${signal}_ENDPOINT`];
  });
}

export async function startTelemetry(): Promise<Telemetry | undefined> {
  const signals = configuredSignals();
  if (signals.length === 0) return undefined;
  const [{ startSdk }, { Instruments }] = await Promise.all([
    import('./sdk.ts'),
    import('./instruments.ts'),
  ]);
  return new Instruments(startSdk(signals));
}
