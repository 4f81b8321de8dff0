/** Memory planning: what each kind of work needs, and the refusal of work that cannot fit. */
import { totalmem } from 'node:os';
import { MocoError } from './errors.js';
import { lazily } from './on-first-use.js';

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** Arrays of the factor's size that a descent holds: L-BFGS with its history, or either kind of sweep of the rows. */
export const FACTOR_COPIES = { lbfgs: 18, rowNewton: 4, sweeps: 3 };

/** Roughly the most bytes that each kind of work holds at once. */
export const FOOTPRINT = {
  /** Eight vectors of length d, a Lanczos basis, the descent's copies of the factor, and those of the sketch. */
  solve: (n: number, d: number, factorColumns: number, sketchColumns: number): number =>
    DOUBLE * (8 * d + n * (32 + FACTOR_COPIES.lbfgs * factorColumns + 4 * sketchColumns)),
  /**
   * The problem, its pattern and target, and then either the rows' index or two vectors of length d; weights are held in
   * all three. For each row, a Lanczos basis with its products' room, and copies of the factor.
   */
  solveByRows: (n: number, d: number, factorColumns: number, weighted: boolean): number =>
    DOUBLE * ((weighted ? 9 : 6) * d + n * (34 + FACTOR_COPIES.rowNewton * factorColumns)),
  /** The present iterate and the best one, X multiplied out, and the dual matrix's factor, for blocks of this many entries. */
  denseIterates: (entries: number): number => 4 * DOUBLE * entries,
  /** The descent's history is most of it. */
  conicSolve: (dimension: number, descends: boolean): number => DOUBLE * dimension * (descends ? 64 : 12),
  /** A basis of about twice the pairs, and copies of those. */
  eigenpairs: (n: number, count: number): number => DOUBLE * n * (6 * count + 24),
  /** The constraints' arrays, and the least that any solve of them needs. */
  unitDiagonal: (n: number): number => 400 * n,
  /** The builder's copies of the matrix, and the operator made from them. */
  correlationProblem: (n: number): number => 72 * n * n,
  /** Those, the solver's vectors, and the copies of a factor of full rank. */
  correlationSolve: (n: number): number => 250 * n * n,
  /** The matrix and its factor, each here and in native memory. */
  correlationMatrix: (n: number, rank: number): number => 2 * DOUBLE * n * (n + rank),
  /** An id's text and its place in a map, its offset, and its rows of the least factor. */
  completionIds: (count: number): number => 512 * count,
  /** The masks, the measurements, the operator's transforms and the solver's vectors. */
  phaseMeasurements: (count: number): number => 200 * count,
  /** Two indices and a value each. */
  entries: (count: number): number => 2 * DOUBLE * count,
  /** The lists of a file, the cost's triplets here and in native memory, and the normal equations of rounding. */
  poseGraph: (poses: number, edges: number): number => 1000 * (poses + edges),
  /** The bounds of each, and the triplets of its slack. */
  constraintRows: (count: number): number => 100 * count,
  /** A model's rows and terms, the triplets made from them, and their native copies. */
  modelTerms: (count: number): number => 100 * count,
  /** The graph in both directions, and a few cuts with their gains. */
  cut: (vertices: number, edges: number): number => 64 * (vertices + edges),
};

/** The machine's memory in bytes, or the container's share of it. Asking takes four files, so it is done once. */
export const machineMemory = lazily((): number =>
  Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY),
);

/** Refuses, before anything is allocated, work that cannot fit in memory. */
export function requireMemory(what: string, bytes: number): void {
  const available = machineMemory();
  if (bytes <= available) return;
  const gigabytes = (size: number): string => `${(size / 1e9).toFixed(1)} GB`;
  throw new MocoError(
    'OUT_OF_MEMORY',
    `${what} needs about ${gigabytes(bytes)} of memory, but this machine has ${gigabytes(available)}`,
  );
}

/** Zeros, if there is room for them and for their copy in native memory. */
export function allocate(what: string, length: number): Float64Array {
  requireMemory(what, 2 * DOUBLE * length);
  return new Float64Array(length);
}
