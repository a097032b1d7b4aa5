/** What a run and a host tell OpenTelemetry. None of its code is loaded unless it is configured. */
import type { TraceHeader } from '../../proto/twinyard/v1/controller.ts';

export interface Probe {
  end(): void;
}

/** The values that telemetry reads from a run at each round and at its end. */
export interface Gauges {
  readonly events: number;
  readonly nowMicros: number;
}

export interface Telemetry {
  beginRun(
    attributes: { readonly kind: string; readonly seed: number },
    run: Gauges,
  ): { end(status: string, digest?: string): void };
  /** Starts a round's span, with headers for hosts. Returns `undefined` if it is not sampled. */
  beginRound(
    nowMicros: number,
    turns: number,
  ): (Probe & { readonly trace: readonly TraceHeader[] }) | undefined;
  /**
   * Starts measuring an actor's turn. The turn also gets a span if its round is sampled, which is
   * when `trace` is not empty.
   */
  beginTurn(actor: string, nowMicros: number, mail: number, trace: readonly TraceHeader[]): Probe;
  recordLag(seconds: number, link: string): void;
  /** Exports the pending spans and metrics. Resolves to false if that fails or times out. */
  readonly flush: () => Promise<boolean>;
}

export type Signal = 'TRACES' | 'METRICS';

/**
 * Returns the signals that have an exporter or an endpoint configured. The others stay off, because
 * the SDK would try to send them to localhost.
 */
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
