/** Everything that the addon exports. */
import type { ConeCalls, ConicJobs } from './conic-types.js';
import type { CertificateJobs, InteriorJobs, LowRankJobs } from './constrained-types.js';
import type { CorrelationJobs } from './correlation-types.js';
import type {
  DescentGoal,
  DescentResult,
  Direction,
  DirectionGoal,
  Eigenpairs,
  Handle,
  IndicesHandle,
  KeptColumns,
  ModelSpec,
  NumbersHandle,
  OperatorSpec,
  PackedBlocks,
  Position,
  RowsSpec,
  SessionHandle,
  Snapshot,
  Storage,
  TripletsSpec,
} from './types.js';

/** Work that runs in the background, through a `Task`. native/solvers/session.h says what the session's steps do. */
export interface Jobs extends ConicJobs, CertificateJobs, CorrelationJobs, InteriorJobs, LowRankJobs {
  openSession(model: ModelSpec, storage: Storage): SessionHandle;
  precondition(session: SessionHandle, diagonal: NumbersHandle | undefined): number;
  addFactor(session: SessionHandle, rows: NumbersHandle, rank: number): undefined;
  evaluateBesidePole(session: SessionHandle): Position;
  leavePole(session: SessionHandle): undefined;
  minimiseRay(session: SessionHandle): number;
  evaluate(session: SessionHandle): Position;
  averageGradient(session: SessionHandle, delta: number): undefined;
  findDirection(session: SessionHandle, goal: DirectionGoal): Direction;
  searchStep(session: SessionHandle): number;
  advance(session: SessionHandle, keep: number, theta: number): undefined;
  seedFactor(session: SessionHandle, rank: number): number;
  greedyStep(session: SessionHandle, goal: DescentGoal): DescentResult;
  snapshot(session: SessionHandle): Snapshot & KeptColumns;
  recover(snapshot: Handle<'snapshot'>, rank: number): PackedBlocks;
  /** G(x xᵀ) */
  measure(operator: Handle<'operator'>, x: NumbersHandle): Float64Array;
  lowestEigenpairs(
    matrix: TripletsSpec & { readonly n: number },
    request: { count: number; tolerance: number; seed: number; complex: boolean },
  ): Eigenpairs;
  roundCut(
    edges: TripletsSpec,
    factor: RowsSpec,
    request: { hyperplanes: number; sweeps: number; searches: number; seed: number },
  ): { value: number; sides: Uint8Array };
  roundPoses(
    graph: { dimension: number; n: number } & Record<'from' | 'to' | 'anchors', IndicesHandle> &
      Record<
        `${'rotation' | 'translation'}${'s' | 'Weights'}` | `initial${'Rotations' | 'Translations'}`,
        NumbersHandle
      >,
    factor: RowsSpec,
    goal: { tolerance: number; leastCost: number; mostEntries: number },
  ): Record<'rotations' | 'translations', Float64Array> &
    Record<'cost' | 'initialCost' | 'lowerBound', number> & { tight: boolean };
  correlationMatrix(factor: RowsSpec): Float64Array;
  shrunkToIdentity(matrix: RowsSpec): Float64Array;
  lowestEigenvalue(matrix: RowsSpec): number;
}

/** Functions that return at once. */
export interface Calls extends ConeCalls {
  createExecution(threads: number, timeLimitMs: number): Handle<'execution'>;
  workDone(execution: Handle<'execution'>): number;
  limitWork(execution: Handle<'execution'>, total: number): undefined;
  cancel(execution: Handle<'execution'>): undefined;
  release(handle: Handle<string>): undefined;
  /** These two return the position of the first unacceptable value instead, if there is one. */
  keepNumbers(values: Float64Array): NumbersHandle | number;
  keepIndices(values: Float64Array | Int32Array | Uint32Array, limit: number): IndicesHandle | number;
  readKept(kept: NumbersHandle | IndicesHandle): Float64Array | Uint32Array;
  /** Each as the shortest text that reads back exactly. */
  joinNumbers(values: Float64Array, delimiter: string): string;
  /** The inner product of rows `pairs[2m]` and `pairs[2m + 1]` of a row-major factor, for each m. */
  rowProducts(factor: Float64Array, rank: number, pairs: Float64Array): Float64Array;
  limitMemory(bytes: number): undefined;
  watchInterrupts(rule: { presses: number; echoMs: number; graceMs: number; exitCode: number }): undefined;
  createOperator(spec: OperatorSpec): Handle<'operator'>;
  copyDual(snapshot: Handle<'snapshot'>, out: Float64Array): Float64Array;
}
