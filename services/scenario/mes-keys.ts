/** The section `mes`: where `serve` fetches schedules, and where it delivers reports. */
import { z } from 'zod';
import { positiveDuration } from './durations.ts';
import { viaSchema } from './via.ts';

const SCHEDULE_NOUNS = ['JobList', 'WorkSchedule', 'OperationsSchedule'] as const;
const REPORT_NOUNS = ['JobResponse', 'WorkPerformance', 'OperationsPerformance'] as const;

export const mesSchema = z
  .strictObject({
    schedulesFrom: viaSchema.optional(),
    scheduleAs: z.enum(SCHEDULE_NOUNS).default('JobList'),
    every: positiveDuration
      .refine((micros) => micros <= 86_400e6, 'must be at most a day.')
      .prefault('10s'),
    reportsTo: viaSchema.optional(),
    reportAs: z.enum(REPORT_NOUNS).default('JobResponse'),
  })
  .prefault({});

export type MesKeys = z.output<typeof mesSchema>;
