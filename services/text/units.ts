/**
 * Converts quantities such as `90 m/min` between units of length, mass, time and their quotients.
 */

/** Each unit's size in the SI unit of its dimension. */
const DIMENSIONS: readonly Readonly<Record<string, number>>[] = [
  { mm: 0.001, cm: 0.01, m: 1, km: 1000, in: 0.0254, ft: 0.3048, yd: 0.9144, mi: 1609.344 },
  { g: 0.001, kg: 1, t: 1000, lb: 0.45359237 },
  { ms: 0.001, s: 1, min: 60, h: 3600, d: 86_400 },
];

const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/i;

/**
 * Converts text such as `90 m/min` to a number in `unit`. A bare number is taken to be in `unit`
 * already. Returns `undefined` if the text is no quantity, or is of another dimension.
 */
export function convertQuantity(text: string, unit: string): number | undefined {
  const [, amount, written] = QUANTITY.exec(text.trim()) ?? [];
  const factor = written === undefined ? undefined : factorOf(written || unit, unit);
  // Fifteen figures drop the noise of the conversion, so that 100 cm is exactly 1 m.
  return factor === undefined ? undefined : Number((Number(amount) * factor).toPrecision(15));
}

/** Returns how many of the unit `to` make one `from`, or `undefined` if they do not convert. */
function factorOf(from: string, to: string): number | undefined {
  const [given, wanted] = [from, to].map((unit) => unit.split('/').map((part) => part.trim()));
  if (given!.length !== wanted!.length) return undefined;
  let factor = 1;
  for (const [index, part] of given!.entries()) {
    const other = wanted![index]!;
    if (part === other) continue;
    const sizes = DIMENSIONS.find((each) =>
      [part, other].every((unit) => Object.hasOwn(each, unit)),
    );
    if (!sizes) return undefined;
    factor *= index === 0 ? sizes[part]! / sizes[other]! : sizes[other]! / sizes[part]!;
  }
  return factor;
}
