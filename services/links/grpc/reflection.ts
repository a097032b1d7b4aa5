import { join } from 'node:path';
import { fromJSON, loadSync } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { protoPath as HEALTH_PROTO } from 'grpc-health-check';
import protobuf from 'protobufjs';
import { PACKAGE_ROOT } from '../../system/package-root.ts';

/** Describes the services of these files and the health service to tools such as grpcurl. */
export function reflection(files: readonly string[]): ReflectionService {
  // The loader misnames the entries of a map, for which strict clients reject the whole file.
  const health = protobuf.loadSync(HEALTH_PROTO);
  for (const name of ['Health.List', 'HealthListResponse']) {
    const part = health.lookup(`grpc.health.v1.${name}`);
    part?.parent?.remove(part);
  }
  return new ReflectionService({
    ...loadSync(
      files.map((file) => join(PACKAGE_ROOT, 'proto/twinyard/v1', file)),
      { keepCase: true },
    ),
    ...fromJSON(health.toJSON()),
  });
}
