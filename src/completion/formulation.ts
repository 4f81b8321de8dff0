/**
 * Completion as a semidefinite problem. A rectangular M is the off-diagonal block of X = [A M; Mᵀ B] ⪰ 0, whose least
 * trace is 2‖M‖_*, so penalty · ‖M‖_* is γ tr X with γ = penalty / 2. A PSD matrix is X itself, and γ is the penalty.
 */
import { checkNonNegative } from '../checks.js';
import { lazily } from '../on-first-use.js';
import { matrixCompletion } from '../problems/matrix-completion.js';
import { FORM, SdpProblem } from '../problems/problem.js';
import { makeFactor } from '../solver/factor.js';
import type { Factor } from '../solver/types.js';
import { type Dataset, shifted } from './dataset.js';
import { type Frame, frameOf } from './frame.js';
import { type Limits, takeOutOffsets } from './offsets.js';

export interface Formulation {
  readonly frame: Frame;
  /** γ for a penalty of 1. */
  readonly traceWeight: number;
  /** X = 0, which leaves the offsets alone to predict. */
  readonly origin: Factor;
  problem(penalty: number): SdpProblem;
}

export async function formulate(data: Dataset, limits: Limits = {}): Promise<Formulation> {
  const { offsets, residuals: values } = await takeOutOffsets(data, limits);
  const firstCol = data.psd ? 0 : data.rowAxis.count;
  const n = firstCol + data.colAxis.count;
  // Every penalty's problem shares the indexed entries.
  const unpenalised = lazily(
    () => matrixCompletion({ n, rows: data.rows, cols: shifted(data.cols, firstCol), values })[FORM],
  );
  const traceWeight = data.psd ? 1 : 0.5;
  return {
    frame: frameOf(data, offsets),
    traceWeight,
    origin: makeFactor(n, 0, new Float64Array(0), new Float64Array(0)),
    problem: (penalty) =>
      new SdpProblem({ ...unpenalised(), tracePenalty: checkNonNegative('tracePenalty', traceWeight * penalty) }),
  };
}
