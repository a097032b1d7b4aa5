/** Random durations. They are drawn here, as a library's next release could change every digest. */
import type { Distribution } from '../../proto/distribution.ts';

export type { Distribution };

/** Gives numbers in [0, 1). */
type Random = () => number;

/** Draws a duration in whole microseconds. A normal draw below zero counts as zero. */
export function drawMicros(distribution: Distribution, random: Random): number {
  return Math.max(0, Math.round(draw(distribution, random)));
}

/** Draws a lognormal factor with mean 1 and this coefficient of variation, from two random numbers. */
export function drawFactor(variation: number, random: Random): number {
  const variance = Math.log(1 + variation ** 2);
  return Math.exp(Math.sqrt(variance) * standardNormal(random) - variance / 2);
}

function draw(d: Distribution, random: Random): number {
  switch (d.kind) {
    case 'fixed':
      return d.value;
    case 'exponential':
      return -d.mean * Math.log(1 - random());
    case 'uniform':
      return d.min + (d.max - d.min) * random();
    case 'triangular': {
      const along = random() * (d.max - d.min);
      return along < d.mode - d.min
        ? d.min + Math.sqrt(along * (d.mode - d.min))
        : d.max - Math.sqrt((d.max - d.min - along) * (d.max - d.mode));
    }
    case 'normal':
      return d.mean + d.sd * standardNormal(random);
    case 'lognormal':
      return d.mean * drawFactor(d.sd / d.mean, random);
    case 'gamma':
      return d.scale * standardGamma(d.shape, random);
    case 'weibull':
      return d.scale * (-Math.log(1 - random())) ** (1 / d.shape);
    case 'empirical':
      return d.values[Math.floor(random() * d.values.length)]!;
  }
}

/** Box and Muller's method, without keeping the second value, which would be hidden state. */
function standardNormal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Marsaglia and Tsang's method. */
function standardGamma(shape: number, random: Random): number {
  if (shape < 1) return standardGamma(shape + 1, random) * (1 - random()) ** (1 / shape);
  const scale = shape - 1 / 3;
  for (;;) {
    const normal = standardNormal(random);
    const cube = (1 + normal / Math.sqrt(9 * scale)) ** 3;
    const bound = normal ** 2 / 2 + scale * (1 - cube + Math.log(cube));
    if (cube > 0 && Math.log(1 - random()) < bound) return scale * cube;
  }
}
