import { optional, unsupported } from '../checks.js';
import { ENGINES } from '../engines/index.js';
import type { StandardForm } from '../native/constrained-types.js';
import type { Task } from '../native/task.js';
import type { NumbersHandle } from '../native/types.js';
import { lazily } from '../on-first-use.js';
import { keepNumbers, type Numbers, POSITIVE, readNumbers } from '../problems/arrays.js';
import { noConstraints, toConstraintsSpec } from '../problems/constraints.js';
import { type SdpForm, toModelSpec, withoutObjective } from '../problems/problem.js';
import type { Context, Reports, Verdict } from '../solver/engine.js';
import type { EitherFactor } from '../solver/factor.js';
import type { Settings } from '../solver/options.js';
import { planStorage } from '../solver/storage.js';
import type { Iterate, Solution } from '../solver/types.js';
import { keepFactorFor, planWarmStart } from '../solver/warm-start.js';
import { inSense, keepMultipliers } from './signs.js';
import { Supervisor } from './supervisor.js';

/** How well the constraints alone are solved when the run itself has no tolerance. */
const FEASIBILITY_TOLERANCE = 1e-8;

type Given = Pick<Context, 'task' | 'form' | 'settings' | 'storage' | 'start' | 'preconditioner'>;

async function openStandardForm(task: Task, form: SdpForm): Promise<StandardForm> {
  const constraints = toConstraintsSpec(form.constraints ?? noConstraints(form.n));
  const opened = await task.run('openStandardForm', toModelSpec(form), constraints);
  task.own(opened.handle);
  return opened;
}

async function findFeasible(given: Given, began: number): ReturnType<Context['findFeasible']> {
  const settings = {
    ...given.settings,
    tolerance: given.settings.tolerance || FEASIBILITY_TOLERANCE,
    runsToLimit: false,
  };
  const supervisor = new Supervisor(settings, 'minimize', began);
  for await (const report of reportsOf(
    { ...given, form: withoutObjective(given.form), settings, start: undefined },
    began,
  )) {
    const { status } = supervisor.admit(report);
    if (status !== 'running') return { status, evidence: (supervisor.shown as Verdict).evidence };
  }
  throw new Error('an engine ended by itself');
}

function reportsOf(given: Given, began: number): Reports {
  return ENGINES[given.settings.method].run({
    ...given,
    matvecs: 0,
    standardForm: lazily(() => openStandardForm(given.task, given.form)),
    findFeasible: lazily(() => findFeasible(given, began)),
  });
}

function keepPreconditioner({ n, hermitian }: SdpForm, entries: Numbers): NumbersHandle {
  const kept = keepNumbers('preconditioner', entries, { count: hermitian?.n ?? n, because: 'n' }, POSITIVE);
  return hermitian ? keepNumbers('preconditioner', hermitian.spread(readNumbers(kept))) : kept;
}

/** Checks and copies the options, and returns the way to start a run. */
export function planSdp(form: SdpForm, settings: Settings): (task: Task, began: number) => Reports {
  const objection = ENGINES[settings.method].objection(form, settings);
  if (objection) throw unsupported(objection);
  const warmStart = optional(settings.warmStart, (start) => planWarmStart(form, start));
  const storage = planStorage(form, settings);
  const preconditioner = optional(settings.preconditioner, (entries) =>
    entries === 'auto' ? undefined : keepPreconditioner(form, entries),
  );
  const multipliers = optional(form.constraints && settings.warmStart?.certificate?.multipliers, (given) => {
    const length = { count: form.constraints?.operator.d ?? 0, because: 'the number of constraints' };
    return keepMultipliers(form.sense, 'warmStart.certificate.multipliers', given, length);
  });
  return async function* (task, began) {
    form.callbacks.check();
    const start = warmStart && { ...(await warmStart(task.ending)), multipliers };
    yield* reportsOf({ task, form, settings, storage, start, preconditioner }, began);
  };
}

async function objectiveAt(task: Task, form: SdpForm, factor: EitherFactor): Promise<number> {
  const { rows, rank } = keepFactorFor(form, 'factor', factor);
  const session = task.own(await task.run('openSession', toModelSpec(form), { seed: 0, sketchSize: 1, maxRank: rank }));
  await task.run('addFactor', session, task.own(rows), rank);
  return inSense(form.sense, (await task.run('evaluate', session)).objective);
}

export async function solutionFields(
  task: Task,
  form: SdpForm,
  last: Iterate<EitherFactor>,
  signal: AbortSignal | undefined,
): Promise<Omit<Solution<EitherFactor>, keyof Iterate>> {
  const factor = await last.sketch.recover(undefined, { signal });
  const factorObjective = last.sketch.exact ? last.objective : await objectiveAt(task, form, factor);
  return { factor, factorObjective, ...(factor.blocks && { blocks: factor.blocks }) };
}
