import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { solve } from '../../src/index.js';
import { eigenvalues, evaluate, gram } from '../support/dense.js';
import { build, expectClose } from '../support/runs.js';
import { LOSSES, METHODS, OPERATORS, positives, scaled } from '../support/variants.js';

const N = 50;
const input = OPERATORS.entry(N, 7);
const problem = build(input);
const fixed = { tolerance: 0, maxIterations: 30, threads: 1 };

describe.each(Object.entries(METHODS))('%s', (name, optionsFor) => {
  const options = { ...optionsFor(150), ...fixed, preconditioner: name === 'fw' ? undefined : positives(N, 1) };

  test('returns X itself from dense storage', async () => {
    const { factor, sketch, objective, factorObjective, trace } = await solve(problem, {
      ...options,
      storage: 'dense',
    });
    expect(sketch.exact).toBe(true);
    expectClose(evaluate(input, gram(factor)).objective, objective, 1e-9);
    expectClose(factorObjective, objective, 1e-9);
    expectClose(gram(factor).trace(), trace, 1e-9);
  });

  test('says what a narrow sketch lost', async () => {
    const { factor, sketch, factorObjective } = await solve(problem, { ...options, sketchSize: 4 });
    expect(sketch.exact).toBe(name === 'adaptive');
    expectClose(factorObjective, evaluate(input, gram(factor)).objective, 1e-9);
  });
});

test("a sketch's error keeps to the paper's bound, and it never exceeds X", async () => {
  const [rank, sketchSize, seeds] = [3, 10, [1, 2, 3, 4, 5, 6]];
  let ratio = 0;
  for (const seed of seeds) {
    const run = (storage) => solve(problem, { ...fixed, method: 'moco', seed, ...storage });
    const [dense, sketched] = [await run({ storage: 'dense' }), await run({ sketchSize })];
    expect(sketched.objective).toBe(dense.objective);
    const lost = eigenvalues(gram(dense.factor).sub(gram(await sketched.sketch.recover(rank))));
    expect(lost[0]).toBeGreaterThan(-1e-9 * dense.trace);
    const tail = dense.factor.eigenvalues.slice(rank).reduce((sum, value) => sum + value);
    ratio += lost.reduce((sum, value) => sum + value) / tail / seeds.length;
  }
  expect(ratio).toBeLessThanOrEqual(1 + rank / (sketchSize - rank - 1));
});

test('a factor has orthogonal columns, longest first, and a lower rank keeps the first ones', async () => {
  const { factor, sketch } = await solve(problem);
  const u = Matrix.from1DArray(N, factor.rank, factor.data);
  const squares = u.transpose().mmul(u);
  expect(squares.sub(Matrix.diag([...factor.eigenvalues])).norm()).toBeLessThan(1e-10 * factor.eigenvalues[0]);
  expect(factor.eigenvalues).toEqual(factor.eigenvalues.toSorted().reverse());
  expectClose(factor.entry(3, 17), gram(factor).get(3, 17), 1e-12);
  expect((await sketch.recover(2)).eigenvalues).toEqual(factor.eigenvalues.slice(0, 2));
  expect((await sketch.recover(0)).entry(0, 0)).toBe(0);
  expect((await sketch.recover(10 * N)).rank).toBe(factor.rank);
});

describe('warmStart', () => {
  const precise = { tolerance: 1e-8, threads: 1 };
  const changes = {
    'a lower penalty': { ...input, tracePenalty: 0.6 },
    'a higher penalty': { ...input, tracePenalty: 5 },
    'a penalty that makes 0 optimal': { ...input, tracePenalty: 1e3 },
    'other values': { ...input, target: input.target.map((value, m) => value + 0.1 * Math.sin(m)) },
    'opposite values': { ...input, target: input.target.map((value) => -value) },
    'another loss': LOSSES.huber(input),
    'much smaller units': scaled(input, 1e-20),
    'much larger units': scaled(input, 1e20),
  };

  test.each(Object.entries(changes))('reaches the same optimum after %s', async (_, changed) => {
    const [warmStart, cold] = [await solve(problem), await solve(build(changed), precise)];
    const warm = await solve(build(changed), { ...precise, warmStart });
    expect(warm.status).toBe('optimal');
    expectClose(warm.objective, cold.objective, 1e-7);
    expectClose(warm.certificate.target, cold.certificate.target, 0.05);
  });

  test.each(['adaptive', 'moco', 'cd'])('%s goes back to an optimum of 0 under an absolute rule', async (method) => {
    const options = { method, epsilon: 1e-6, warmStart: await solve(problem) };
    const last = await solve(build(changes['a penalty that makes 0 optimal']), options);
    expect(last).toMatchObject({ k: 0, status: 'optimal', trace: 0, factor: { rank: 0 } });
  });

  test.each(['adaptive', 'moco', 'cd'])(
    '%s stops at once at an optimum, from a solution or an iterate',
    async (method) => {
      const { factor, ...iterate } = await solve(problem, precise);
      for (const warmStart of [{ factor }, iterate]) {
        const again = await solve(problem, { method, warmStart });
        expect(again).toMatchObject({ k: 0, status: 'optimal' });
        expectClose(again.objective, iterate.objective, 1e-12);
      }
    },
  );

  test('refers to X under a preconditioner, and past maxRank', async () => {
    const warmStart = await solve(problem, precise);
    const first = await solve(problem, { warmStart, preconditioner: positives(N, 1), maxRank: 1, maxIterations: 0 });
    expectClose(first.objective, warmStart.objective, 1e-12);
    expectClose(first.factorObjective, warmStart.objective, 1e-9);
  });
});

test.each([
  ['auto', 'auto'],
  ['a vector', positives(N, 3)],
  ['tiny entries', positives(N, 3).map((entry) => 1e-30 * entry)],
  ['huge entries', positives(N, 3).map((entry) => 1e30 * entry)],
])('a preconditioner of %s leaves the optimum as it is', async (_, preconditioner) => {
  const [plain, last] = [
    await solve(problem, { tolerance: 1e-8 }),
    await solve(problem, { tolerance: 1e-8, preconditioner }),
  ];
  expect(last.status).toBe('optimal');
  expectClose(last.objective, plain.objective, 1e-7);
  expectClose(last.trace, plain.trace, 1e-4);
  expect(last.certificate.lowerBound).toBeLessThanOrEqual(plain.objective);
});
