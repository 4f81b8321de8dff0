import { checkInteger } from '../checks.js';
import type { ComplexFactor, Factor } from './types.js';

export type EitherFactor = Factor | ComplexFactor;

/** U's values: one array if it is real, and the real and the imaginary parts if not. */
export type Parts = readonly Float64Array[];

export const isComplexFactor = (factor: object): factor is ComplexFactor => 're' in factor;

export const partsOf = (factor: EitherFactor): Parts =>
  isComplexFactor(factor) ? [factor.re, factor.im] : [factor.data];

/** Of `length` values from each start. It keeps four sums, so that no addition waits for the one before. */
export function rowProduct(x: Float64Array, xStart: number, y: Float64Array, yStart: number, length: number): number {
  let [a, b, c, d, i, j] = [0, 0, 0, 0, xStart, yStart];
  const end = xStart + length;
  for (; i + 3 < end; i += 4, j += 4) {
    a += x[i] * y[j];
    b += x[i + 1] * y[j + 1];
    c += x[i + 2] * y[j + 2];
    d += x[i + 3] * y[j + 3];
  }
  for (; i < end; i++, j++) a += x[i] * y[j];
  return a + b + (c + d);
}

/** Entry (i, j) of A Bᵀ, for two n × rank matrices. */
function rowProducts(n: number, rank: number, a: Float64Array, b: Float64Array): (i: number, j: number) => number {
  return (i, j) => rowProduct(a, checkInteger('i', i, 0, n - 1) * rank, b, checkInteger('j', j, 0, n - 1) * rank, rank);
}

export function makeFactor(n: number, rank: number, data: Float64Array, eigenvalues: Float64Array): Factor {
  return Object.freeze({ n, rank, data, eigenvalues, entry: rowProducts(n, rank, data, data) });
}

export function factorOfParts(n: number, rank: number, [re, im]: Parts, eigenvalues: Float64Array): EitherFactor {
  if (!im) return makeFactor(n, rank, re, eigenvalues);
  const [ofRe, ofIm, mixed] = [
    rowProducts(n, rank, re, re),
    rowProducts(n, rank, im, im),
    rowProducts(n, rank, im, re),
  ];
  const entry: ComplexFactor['entry'] = (i, j) => ({ re: ofRe(i, j) + ofIm(i, j), im: mixed(i, j) - mixed(j, i) });
  return Object.freeze({ n, rank, re, im, eigenvalues, entry });
}

/** The factor of `size` rows from `start`, with only these columns. They must be orthogonal on those rows. */
export function subfactor<F extends EitherFactor>(
  factor: F,
  start: number,
  size: number,
  columns: readonly number[],
): F {
  const eigenvalues = new Float64Array(columns.length);
  const parts = partsOf(factor).map((data) => {
    const kept = new Float64Array(size * columns.length);
    for (let i = 0, at = 0; i < size; i++) {
      for (let k = 0; k < columns.length; k++, at++) {
        kept[at] = data[(start + i) * factor.rank + columns[k]];
        eigenvalues[k] += kept[at] ** 2;
      }
    }
    return kept;
  });
  // Lengths that are equal but for rounding must still come out in order.
  return factorOfParts(size, columns.length, parts, eigenvalues.sort().reverse()) as F;
}

/** Adds a field that is worked out when first read. */
export function withLazyField<T extends object, Name extends string, Value>(
  target: T,
  name: Name,
  compute: () => Value,
  enumerable = true,
): T & Readonly<Record<Name, Value>> {
  let value: Value | undefined;
  const get = (): Value => {
    value ??= compute();
    return value;
  };
  return Object.defineProperty(target, name, { get, enumerable }) as T & Record<Name, Value>;
}
