/** The four words of a xoshiro128** generator (Blackman and Vigna). */
export type Stream = [number, number, number, number];

/**
 * A run's random numbers, as plain data. Each entity and purpose has its own stream, so that adding
 * a machine or changing a controller does not shift anybody else's draws.
 */
export interface RandomStreams {
  readonly seed: number;
  readonly replication: number;
  readonly byEntity: Map<string, Map<string, Stream>>;
}

export function createStreams(seed: number, replication: number): RandomStreams {
  return { seed, replication, byEntity: new Map() };
}

/** The run's stream for this entity and purpose, which goes on from its last draw. */
export function streamOf(streams: RandomStreams, entity: string, purpose: string): Stream {
  let byPurpose = streams.byEntity.get(entity);
  if (!byPurpose) streams.byEntity.set(entity, (byPurpose = new Map<string, Stream>()));

  let stream = byPurpose.get(purpose);
  if (!stream) byPurpose.set(purpose, (stream = newStream(streams, entity, purpose)));
  return stream;
}

/** A new copy of an entity's stream, from its beginning, for the caller to keep. */
export function newStream(streams: RandomStreams, entity: string, purpose: string): Stream {
  const key = JSON.stringify([streams.seed, streams.replication, entity, purpose]);
  return [hash(key, 1), hash(key, 2), hash(key, 3), hash(key, 4)];
}

/** Draws a number that is uniform on [0, 1), with 53 random bits. */
export function uniform(stream: Stream): number {
  return ((nextWord(stream) >>> 5) * 2 ** 26 + (nextWord(stream) >>> 6)) / 2 ** 53;
}

/** Draws a whole number from `min` to `max`, both included, with equal chances. */
export function uniformInteger(stream: Stream, min: number, max: number): number {
  return min + Math.floor(uniform(stream) * (max - min + 1));
}

export function nextWord(state: Stream): number {
  const word = Math.imul(rotateLeft(Math.imul(state[1], 5), 7), 9);
  const shifted = state[1] << 9;
  state[2] ^= state[0];
  state[3] ^= state[1];
  state[1] ^= state[2];
  state[0] ^= state[3];
  state[2] ^= shifted;
  state[3] = rotateLeft(state[3], 11);
  return word >>> 0;
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** Stirs after every character, so that keys that differ in one digit give unrelated streams. */
function hash(key: string, lane: number): number {
  let word = stir(lane);
  for (let index = 0; index < key.length; index++) word = stir(word ^ key.charCodeAt(index)) + lane;
  return word | 0;
}

/** The finalising step of MurmurHash3. */
function stir(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
