import { defineTwin } from 'twinyard';
import { controller } from './controller.ts';
import { plant } from './plant.ts';

export default defineTwin({
  name: 'filler',
  plant,
  config: { bottles: 20, fillSeconds: 8 },
  controllers: { line: controller },
  demand: 'bottles',
});
