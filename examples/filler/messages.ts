export type Command = { type: 'Fill'; bottle: number } | { type: 'Look' };

export type Observation =
  | { type: 'Arrived'; bottle: number }
  | { type: 'Filled'; bottle: number }
  | { type: 'Seen'; waiting: number[]; isFilling: boolean };
