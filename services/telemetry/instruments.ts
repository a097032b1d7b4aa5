import {
  context,
  metrics,
  propagation,
  ROOT_CONTEXT,
  SpanStatusCode,
  trace,
  type Context,
} from '@opentelemetry/api';
import { toSeconds } from '../../proto/time.ts';
import type { TraceHeader } from '../../proto/twinyard/v1/controller.ts';
import { InputError } from '../text/errors.ts';
import type { Gauges, Probe, Telemetry } from './telemetry.ts';

const SIMULATED_TIME = 'twinyard.simulated_seconds';
const SECONDS = {
  unit: 's',
  advice: { explicitBucketBoundaries: [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 10] },
};

/** The OpenTelemetry spans and metrics of one run, or of one host. */
export class Instruments implements Telemetry {
  readonly flush: Telemetry['flush'];
  readonly #tracer = trace.getTracer('twinyard');
  readonly #meter = metrics.getMeter('twinyard');
  readonly #decisions = this.#meter.createHistogram('twinyard.decision.duration', {
    ...SECONDS,
    description: 'How long a turn takes',
  });
  readonly #lag = this.#meter.createHistogram('twinyard.link.lag', {
    ...SECONDS,
    description: 'How long a run waits for a host beyond its work',
  });
  readonly #mail = this.#meter.createHistogram('twinyard.mailbox.depth', {
    description: 'The mail of a turn',
    unit: '{message}',
    advice: { explicitBucketBoundaries: [1, 2, 4, 8, 16, 64, 256] },
  });
  readonly #events = this.#meter.createCounter('twinyard.events', {
    description: 'Plant events and timers that have fired',
    unit: '{event}',
  });
  readonly #clock = this.#meter.createGauge('twinyard.simulated_time', { unit: 's' });
  readonly #roundsPerSpan = Number(process.env.TWINYARD_TRACE_EVERY || 1000);
  #context: Context = ROOT_CONTEXT;
  #readGauges = (): void => {};
  #rounds = 0;

  constructor(flush: Telemetry['flush']) {
    if (!(Number.isInteger(this.#roundsPerSpan) && this.#roundsPerSpan >= 1)) {
      throw new InputError('TWINYARD_TRACE_EVERY must be a whole number, 1 or more.');
    }
    this.flush = flush;
  }

  /** Starts the run's span, in the caller's trace: the active one or that of `TRACEPARENT`. */
  beginRun(
    { kind, seed }: { kind: string; seed: number },
    run: Gauges,
  ): ReturnType<Telemetry['beginRun']> {
    const parent = propagation.extract(context.active(), { traceparent: process.env.TRACEPARENT });
    const span = this.#tracer.startSpan(
      'run',
      { attributes: { 'twinyard.kind': kind, 'twinyard.seed': seed } },
      parent,
    );
    this.#context = trace.setSpan(parent, span);

    const attributes = { 'twinyard.kind': kind };
    let counted = run.events;
    this.#readGauges = (): void => {
      this.#events.add(run.events - counted, attributes);
      counted = run.events;
      this.#clock.record(toSeconds(run.nowMicros), attributes);
    };
    return {
      end: (status, digest) => {
        this.#readGauges();
        span.setAttributes({
          'twinyard.status': status,
          'twinyard.digest': digest,
          [SIMULATED_TIME]: toSeconds(run.nowMicros),
        });
        if (status !== 'completed' && status !== 'stopped') {
          span.setStatus({ code: SpanStatusCode.ERROR });
        }
        span.end();
      },
    };
  }

  beginRound(nowMicros: number, turns: number): ReturnType<Telemetry['beginRound']> {
    this.#readGauges();
    if (this.#rounds++ % this.#roundsPerSpan !== 0) return undefined;
    const attributes = { [SIMULATED_TIME]: toSeconds(nowMicros), 'twinyard.turns': turns };
    const span = this.#tracer.startSpan('round', { attributes }, this.#context);
    const headers: Record<string, string> = {};
    propagation.inject(trace.setSpan(this.#context, span), headers);
    return {
      trace: Object.entries(headers).map(([name, value]) => ({ name, value })),
      end: () => span.end(),
    };
  }

  beginTurn(
    actor: string,
    nowMicros: number,
    mail: number,
    headers: readonly TraceHeader[],
  ): Probe {
    const attributes = { 'twinyard.actor': actor };
    const span =
      headers.length > 0 &&
      this.#tracer.startSpan(
        'turn',
        {
          attributes: {
            ...attributes,
            [SIMULATED_TIME]: toSeconds(nowMicros),
            'twinyard.mail': mail,
          },
        },
        propagation.extract(
          ROOT_CONTEXT,
          Object.fromEntries(headers.map(({ name, value }) => [name, value])),
        ),
      );
    const startedMillis = performance.now();
    return {
      end: () => {
        this.#decisions.record((performance.now() - startedMillis) / 1000, attributes);
        this.#mail.record(mail, attributes);
        if (span) span.end();
      },
    };
  }

  recordLag(seconds: number, link: string): void {
    this.#lag.record(Math.max(0, seconds), { 'twinyard.link': link });
  }
}
