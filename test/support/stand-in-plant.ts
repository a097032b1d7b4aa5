/** An integrator's gRPC plant, made from the .proto files alone. It does nothing but answer as it is told. */
import { promisify } from 'node:util';
import { loadPackageDefinition, Server, ServerCredentials } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { onTestFinished } from 'vitest';

export async function standInPlant(handlers) {
  const { PlantService } = loadPackageDefinition(
    loadSync('proto/twinyard/v1/plant.proto', { longs: Number }),
  ).twinyard.v1;
  const server = new Server();
  server.addService(PlantService.service, handlers);
  onTestFinished(() => server.forceShutdown());
  const port = await promisify(server.bindAsync).call(
    server,
    '127.0.0.1:0',
    ServerCredentials.createInsecure(),
  );
  return `grpc://127.0.0.1:${port}`;
}
