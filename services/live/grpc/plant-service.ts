import type {
  ControlRequest,
  ControlResponse,
  GetStateRequest,
  GetStateResponse,
} from '../../../proto/twinyard/v1/plant.ts';
import { methodsIn } from '../../links/grpc/service.ts';

export const PLANT_PROTOCOL_VERSION = 1;

const method = methodsIn('plant.proto', 'PlantService');

export const PLANT_SERVICE = {
  Control: method<ControlRequest, ControlResponse>('Control'),
  GetState: method<GetStateRequest, GetStateResponse>('GetState'),
};
