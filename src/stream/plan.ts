import { invalid } from '../checks.js';
import { ConicProblem } from '../cones/conic.js';
import { planConic } from '../engines/paper/conic.js';
import type { Callback, Task } from '../native/task.js';
import { type ConstrainedProblem, FORM, type HermitianProblem, SdpProblem, type Sense } from '../problems/problem.js';
import type { Reports } from '../solver/engine.js';
import type { Settings } from '../solver/options.js';
import type {
  ComplexFactor,
  ConicIterate,
  Constrained,
  Factor,
  Iterate,
  IterateSummary,
  Solution,
} from '../solver/types.js';
import { planSdp, solutionFields } from './sdp-plan.js';
import { isWrapper, type RunToEnd, TRANSLATE, type Wrapper } from './wrapper.js';

export type Problem = SdpProblem | ConicProblem | Wrapper;
type ResultOf<P, Result extends IterateSummary> = P extends ConstrainedProblem
  ? Constrained<Result>
  : P extends SdpProblem
    ? Result
    : ConicIterate;
type FactorOf<P> = P extends HermitianProblem ? ComplexFactor : Factor;
export type IterateOf<P extends Problem> = P extends Wrapper<infer Shown> ? Shown : ResultOf<P, Iterate<FactorOf<P>>>;
export type SolutionOf<P extends Problem> =
  P extends Wrapper<infer _, infer Solved> ? Solved : ResultOf<P, Solution<FactorOf<P>>>;

/** A problem and its options, checked and copied, from which any number of runs can start. */
export interface Plan {
  readonly callbacks: ReadonlyMap<number, Callback>;
  readonly sense: Sense;
  /** `began` is when the run's clock started. */
  open(task: Task, began: number): Reports<object>;
  /** Puts an iterate in the caller's terms, if the problem wraps another. */
  translate?(iterate: IterateSummary, runToEnd: RunToEnd<IterateSummary>): Promise<IterateSummary>;
  /** The fields that a solution adds to the last iterate. */
  finish(last: IterateSummary, task: Task): Promise<object>;
}

export function planFor(problem: Problem, settings: Settings): Plan {
  if (isWrapper(problem)) {
    const translation = problem[TRANSLATE](settings);
    return {
      ...planFor(translation.problem, translation.settings),
      translate: (iterate, runToEnd) => translation.iterate(iterate as Iterate, runToEnd),
      finish: (last, task) => translation.solution(last, task.ending),
    };
  }
  if (problem instanceof SdpProblem) {
    const form = problem[FORM];
    const finish: Plan['finish'] = (last, task) => solutionFields(task, form, last as Iterate, settings.signal);
    return { callbacks: form.callbacks.byNumber, sense: form.sense, open: planSdp(form, settings), finish };
  }
  if (problem instanceof ConicProblem) {
    const form = problem[FORM];
    return {
      callbacks: form.callbacks.byNumber,
      sense: 'minimize',
      open: planConic(form, settings),
      finish: async () => ({}),
    };
  }
  throw invalid(
    'problem',
    'a problem from a builder such as matrixCompletion(…), sdp(…) or conic(…), or a model from minimize(…) or maximize(…)',
    problem,
  );
}
