import { UnconstrainedCertifier } from '../../certificate/unconstrained.js';
import type { Reports } from '../../solver/engine.js';
import type { Settings } from '../../solver/options.js';
import { StallDetector } from '../../solver/stall.js';
import { requireFinite } from '../rounds.js';
import { Adaptive } from './adaptive.js';
import type { Method } from './method.js';
import { conicDescent, frankWolfe, ONE_EIGENVECTOR } from './methods.js';
import type { Steps } from './steps.js';

function chooseMethod(steps: Steps, settings: Settings): Method {
  if (settings.method === 'fw') return frankWolfe(settings.traceBound as number);
  if (settings.method === 'moco' || settings.method === 'cd') return conicDescent(settings.method, steps, settings);
  return new Adaptive(steps);
}

/** No iterate lies at a pole. The run takes its scale from a stand-in, and begins at the warm start or a spectral one. */
async function leavePole(
  steps: Steps,
  pole: NonNullable<Steps['pole']>,
  certifier: UnconstrainedCertifier,
): Promise<void> {
  const { objective } = await pole.evaluateBeside();
  await steps.averageGradient(1);
  await certifier.calibrate(objective);
  await steps.resume?.();
  if ((await steps.evaluate()).trace === 0) await pole.leave();
}

/**
 * A warm start looks at X = 0 first, and stays if that is optimal, unless the stopping rule has no use for λ there and
 * line 3 would find the way back.
 */
async function warmUp(steps: Steps, certifier: UnconstrainedCertifier, method: Method): Promise<void> {
  if (steps.pole) return leavePole(steps, steps.pole, certifier);
  if (steps.resume === undefined) return;
  if (method.monotone && !certifier.isRelative) return steps.resume();
  const origin = await steps.evaluate();
  await steps.averageGradient(1);
  const { direction } = await certifier.examine(origin, 1, ONE_EIGENVECTOR);
  if (direction.lambda < -direction.rounding) await steps.resume();
}

/** Algorithms 1 and 2 of Li and Giannakis, for every method and cone. docs/paper.md writes them out. */
export async function* momentumConicDescent<View>(steps: Steps<View>, settings: Settings): Reports<View> {
  const method = chooseMethod(steps, settings);
  const certifier = new UnconstrainedCertifier(steps, settings, method.monotone);
  const progress = new StallDetector(method.patience, settings);
  await warmUp(steps, certifier, method);
  let unbounded = false;
  for (let k = 0; ; k++) {
    const eta = await method.rescale();
    const position = await steps.evaluate();
    requireFinite(position.objective, k);
    const delta = method.momentum(k, position);
    await steps.averageGradient(delta);
    const { direction, ...finding } = await certifier.examine(position, delta, method.search(delta));
    const round = { k, position, direction, target: finding.evidence.target ?? undefined };
    const { keep, theta } = await method.step(round);

    // A line search that finds no minimum has followed a ray for as long as numbers go.
    unbounded ||= !Number.isFinite(eta + theta);
    const verdict = { ...finding, ...(unbounded && { proved: 'unbounded' as const }), frozen: await steps.freeze() };
    yield {
      method: method.name,
      verdict,
      eta,
      theta,
      matvecs: direction.matvecs,
      stalled: progress.stalledAt(verdict),
    };

    await steps.advance(keep, theta);
    unbounded = await method.refine(round);
  }
}
