/** The paper's stopping rule, for a problem without constraints. */
import type { Direction, DirectionGoal, Position } from '../native/types.js';
import type { Verdict } from '../solver/engine.js';
import type { Settings } from '../solver/options.js';

/** A finer `eigenTolerance` asks for λ_k itself, so the eigensolver takes no short cuts. */
const ROUGH_EIGEN_TOLERANCE = 0.01;
/** Where λ_0 or the gap is itself a rounding error, this many times that error counts as 0. */
const ROUNDINGS = { target: 4, gap: 2 };

export type Search = Pick<DirectionGoal, 'directions' | 'deflate'>;

/** What the rule needs of a problem. */
export interface DualOracle {
  /** A bound on the optimum's trace, given the objective at some point; Infinity if none follows. */
  traceBoundAt(objective: number): number;
  /** The most by which the trace that `lambda` is relative to can exceed X's: 1 without a preconditioner. */
  readonly traceRatio: number;
  /** Line 5. Every call starts from fresh randomness. */
  findDirection(goal: DirectionGoal): Promise<Direction>;
}

export type Finding = Omit<Verdict, 'frozen' | 'ifStalled'> & { readonly direction: Direction };

/** Under a relative rule, the first point that it examines must be X = 0, unless it has been calibrated. */
export class UnconstrainedCertifier {
  readonly #oracle: DualOracle;
  readonly #settings: Settings;
  readonly #monotone: boolean;
  /** At X = 0. The relative rule refers to it even after a warm start. */
  #origin: { readonly objective: number; readonly direction: Direction } | undefined;
  /** The constant part of the paper's Φ: the momentum average of f − ⟨∇f, X⟩. */
  #intercept = 0;
  #traceBound: number;

  /** Only where the objective never rises, as `monotone` says, does λ_k alone certify the current point. */
  constructor(oracle: DualOracle, settings: Settings, monotone: boolean) {
    this.#oracle = oracle;
    this.#settings = settings;
    this.#monotone = monotone;
    this.#traceBound = settings.traceBound ?? Number.POSITIVE_INFINITY;
  }

  /** Whether the rule is relative to λ at X = 0. */
  get isRelative(): boolean {
    return this.#settings.epsilon === undefined;
  }

  /** The λ at which the run ends. */
  get #target(): number | undefined {
    const { epsilon, tolerance } = this.#settings;
    if (epsilon !== undefined) return -Math.sqrt(epsilon);
    if (tolerance === 0 || this.#origin === undefined) return undefined;
    const { estimate, rounding } = this.#origin.direction;
    return Math.abs(estimate) <= rounding ? -ROUNDINGS.target * rounding : -tolerance * Math.abs(estimate);
  }

  /** Takes the oracle's present gradient, and this objective, in place of those at X = 0. They prove nothing. */
  async calibrate(objective: number): Promise<void> {
    const direction = await this.#oracle.findDirection(this.#goal({ directions: 1, deflate: false }));
    this.#origin = { objective, direction };
  }

  /** Call once for each gradient averaged in, with its weight. */
  async examine(position: Position, delta: number, search: Search): Promise<Finding> {
    this.#intercept += delta * (position.objective - position.complementarity - this.#intercept);
    this.#traceBound = Math.min(this.#traceBound, this.#oracle.traceBoundAt(position.objective));
    const direction = await this.#oracle.findDirection(this.#goal(search));
    this.#origin ??= { objective: position.objective, direction };
    const finding = this.#judge(position, direction);
    if (!finding.proved || direction.exact || direction.confirmed) return finding;
    // A second run from a fresh random start squares the small risk that the first missed an eigenvalue.
    return this.#judge(position, await this.#oracle.findDirection(this.#goal(search)));
  }

  #goal({ directions, deflate }: Search): DirectionGoal {
    const tolerance = this.#settings.eigenTolerance;
    if (tolerance < ROUGH_EIGEN_TOLERANCE) return { directions, tolerance, deflate: false };
    return { directions, tolerance, deflate, sufficient: this.#monotone ? this.#target : undefined };
  }

  #judge({ objective, trace }: Position, direction: Direction): Finding {
    const { lambda, floor } = direction;
    const target = this.#target;
    // Lemma 2. The minimum only removes rounding error.
    const bound = this.#intercept + this.#traceBound * this.#oracle.traceRatio * Math.min(floor, 0);
    const lowerBound = Number.isFinite(bound) ? Math.min(bound, objective) : null;
    const gap = lowerBound === null ? null : objective - lowerBound;
    const evidence = { lambda, lambdaFloor: floor, target: target ?? null, lowerBound, gap };
    const point = { objective, trace, direction };
    const reached = target !== undefined && lambda >= target;
    if (this.#monotone)
      return { ...point, evidence, error: Math.max(-lambda, 0), proved: reached ? 'optimal' : undefined };

    const gapPerTrace = gap === null ? Number.POSITIVE_INFINITY : gap && gap / this.#traceBound;
    const closed = reached && gap !== null && gapPerTrace <= -target;
    const optimal =
      closed && (gapPerTrace <= ROUNDINGS.gap * direction.rounding || this.#isRelativelySmall(gap, objective));
    return {
      ...point,
      evidence: { ...evidence, gapPerTrace },
      error: gapPerTrace,
      proved: optimal ? 'optimal' : undefined,
    };
  }

  /** A loose trace bound makes any gap look small beside it, so the relative rule also holds it to the objective. */
  #isRelativelySmall(gap: number, objective: number): boolean {
    const { tolerance } = this.#settings;
    const size = Math.max(Math.abs(objective), tolerance * Math.abs(this.#origin?.objective ?? 0));
    return !this.isRelative || gap <= tolerance * size;
  }
}
