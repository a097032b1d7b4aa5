/** The gRPC service of job_order.proto, on top of the twin's job order store. */
import { status, type ServerWritableStream } from '@grpc/grpc-js';
import type {
  CallRequest,
  CallResponse,
  ListJobsRequest,
  ListJobsResponse,
  WatchJobsRequest,
  WatchJobsResponse,
} from '../../proto/twinyard/v1/job_order.ts';
import { GrpcRefusal, unary, type GrpcService } from '../links/grpc/server.ts';
import { methodsIn } from '../links/grpc/service.ts';
import { type JobRefusal } from '../scenario/job-order-handler.ts';
import { hashOf } from '../system/hashes.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import type { JobOrderStore } from './job-order-store.ts';
import { invalid, returnStatusOf, type Job } from './job.ts';
import type { RateLimit } from './rate-limit.ts';
import { MAX_JOBS } from './receiver.ts';
import { METHODS, STATES, type JobOrderMethod } from './statechart.ts';

const method = methodsIn('job_order.proto', 'JobOrderService');
const SERVICE = {
  Call: method<CallRequest, CallResponse>('Call'),
  ListJobs: method<ListJobsRequest, ListJobsResponse>('ListJobs'),
  WatchJobs: method<WatchJobsRequest, WatchJobsResponse>('WatchJobs'),
};

type Watch = ServerWritableStream<WatchJobsRequest, WatchJobsResponse>;

export function jobOrderService(jobOrders: JobOrderStore, rate: RateLimit): GrpcService {
  const transact = <Result>(work: () => Result): Promise<Result> =>
    rate.allows()
      ? jobOrders.transact(work)
      : Promise.reject(new GrpcRefusal(status.RESOURCE_EXHAUSTED, rate.cause));
  return {
    name: 'JobOrderService',
    file: 'job_order.proto',
    methods: SERVICE,
    handlers: {
      Call: unary((request: CallRequest) =>
        transact(() => {
          const refusal = call(jobOrders, request);
          const job = jobOrders.receiver.jobs.get(request.order?.id);
          return { returnStatus: returnStatusOf(refusal), cause: refusal?.cause, job };
        }),
      ),
      ListJobs: unary((request: ListJobsRequest) =>
        transact(() => ({ jobs: list(jobOrders, request) })),
      ),
      WatchJobs(stream: Watch) {
        transact(() => {}).then(
          () => watch(jobOrders, stream),
          (error: unknown) => stream.emit('error', GrpcRefusal.of(error)),
        );
      },
    },
  };
}

function call(
  jobOrders: JobOrderStore,
  { method, order, requestId }: CallRequest,
): JobRefusal | undefined {
  if (!METHODS.includes(method as JobOrderMethod)) {
    return invalid(`There is no method ${quote(method)}. ${suggest(method, METHODS)}`);
  }
  if (!order) return invalid('The request has no order.');
  const [key, content] = [`grpc ${hashOf(requestId)}`, hashOf(JSON.stringify([method, order]))];
  const earlier = requestId === '' ? undefined : jobOrders.receipt<string>(key);
  if (earlier !== undefined) {
    return earlier === content
      ? undefined
      : invalid(`Another request has had the id ${quote(requestId)}.`);
  }
  const refusal = jobOrders.receiver.call(method as JobOrderMethod, order);
  if (!refusal && requestId !== '') jobOrders.keepReceipt(key, content);
  return refusal;
}

function list({ receiver: { jobs } }: JobOrderStore, { id, state }: ListJobsRequest): Job[] {
  if (state !== '' && !Object.hasOwn(STATES, state)) {
    const cause = `there is no state ${quote(state)}. ${suggest(state, Object.keys(STATES))}`;
    throw new GrpcRefusal(status.INVALID_ARGUMENT, cause);
  }
  const named = id === '' ? [...jobs.values()] : [jobs.get(id) ?? []].flat();
  return named.filter((job) => state === '' || job.state === state);
}

function watch(jobOrders: JobOrderStore, stream: Watch): void {
  if (stream.cancelled) return;
  if (!stream.request.onlyChanges) {
    for (const job of jobOrders.receiver.jobs.values()) stream.write({ job });
  }
  const end = jobOrders.watch((job) => {
    stream.write({ job });
    if (stream.writableLength <= 2 * MAX_JOBS) return;
    end();
    stream.emit('error', new GrpcRefusal(status.RESOURCE_EXHAUSTED, 'the client does not read'));
  });
  stream.on('cancelled', end);
}
