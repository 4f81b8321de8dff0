import { Matrix } from 'ml-matrix';
import { describe, expect, test, vi } from 'vitest';
import { matrixCompletion, solve } from '../../src/index.js';
import * as memory from '../../src/memory.js';
import { FORM } from '../../src/problems/problem.js';
import { checkOptions } from '../../src/solver/options.js';
import { planStorage } from '../../src/solver/storage.js';
import { starRatings } from '../completion/synthetic.mjs';
import { dualMatrix, eigenvalues, evaluate, gram } from '../support/dense.js';
import { completionData } from '../support/generators.mjs';
import { allIterates, expectClose, expectMonotone } from '../support/runs.js';

const skewed = completionData({ n: 120, count: 4000, skew: 0.7 });
const weights = skewed.values.map((_, m) => 10 ** ((m % 7) / 3 - 1.5));

describe.each([
  ['the squared loss', { tracePenalty: 1 }],
  ['weights over two decades', { weights, tracePenalty: 1 }],
  ["Huber's loss", { loss: { kind: 'huber', threshold: 0.1 }, tracePenalty: 0.4 }],
  ['the logistic loss', { loss: 'logistic', values: skewed.values.map((x) => (x < 0 ? -1 : 1)), tracePenalty: 1 }],
])('skewed rows with %s', (_, fit) => {
  const input = { ...skewed, ...fit };

  test.each([1e-5, 1e-10])('reach an optimum that a dense computation confirms, to %d', async (tolerance) => {
    const iterates = await allIterates(matrixCompletion(input), { tolerance });
    expectMonotone(iterates);
    const { status, objective, certificate, sketch } = iterates.at(-1);
    expect(status).toBe('optimal');
    const dense = evaluate(input, gram(await sketch.recover()));
    expectClose(objective, dense.objective, 1e-10);
    expect(eigenvalues(dualMatrix(input, dense.gradient))[0]).toBeGreaterThanOrEqual(1.1 * certificate.target);
  });

  test('give each iterate the dual vector of its own point, after the run has ended', async () => {
    for (const { certificate, sketch } of (await allIterates(matrixCompletion(input), {})).slice(1)) {
      const { gradient } = evaluate(input, gram(await sketch.recover()));
      expect(Math.max(...certificate.dual.map((value, m) => Math.abs(value - gradient[m])))).toBeLessThan(1e-9);
    }
  });
});

test.each([1, 2, 3])('a sampled matrix of rank 3 takes one round and few passes, seed %d', async (seed) => {
  const problem = matrixCompletion({ ...completionData({ n: 5000, count: 150_000, seed }), tracePenalty: 2.2 });
  const [first, second] = [await solve(problem, { threads: 2 }), await solve(problem, { threads: 2 })];
  expect(first).toMatchObject({ status: 'optimal', rank: 3, k: 1 });
  expect(first.matvecs).toBeLessThan(170);
  expect(second.factor.data).toEqual(first.factor.data);
});

test.each([1, 2, 3])('a rank of dozens is found in few rounds, and confirmed densely, seed %d', async (seed) => {
  const input = { ...completionData({ n: 520, count: 26_000, seed }), tracePenalty: 0.7 };
  const iterates = await allIterates(matrixCompletion(input), {});
  expectMonotone(iterates);
  const { status, k, rank, certificate, sketch } = iterates.at(-1);
  expect(status).toBe('optimal');
  expect(k).toBeLessThanOrEqual(3);
  const values = eigenvalues(dualMatrix(input, evaluate(input, gram(await sketch.recover())).gradient));
  expect(values[0]).toBeGreaterThanOrEqual(certificate.lambdaFloor);
  expect(values[0]).toBeGreaterThanOrEqual(1.1 * certificate.target);
  // Each column lies in the dual matrix's null space.
  expect(rank).toBeGreaterThan(30);
  expect(values[rank - 1]).toBeLessThan(-2 * certificate.target);
});

test.each([1, 2, 3])(
  'weak columns at the edge of the noise are certified by a Schur complement, seed %d',
  async (seed) => {
    const input = { ...completionData({ n: 600, count: 9000, seed }), tracePenalty: 1.2 };
    const { status, rank, certificate } = await solve(matrixCompletion(input));
    expect(status).toBe('optimal');
    expect(rank).toBeGreaterThan(3);
    expect(certificate.lambdaFloor).toBe(certificate.target);
    expect(eigenvalues(dualMatrix(input, certificate.dual))[0]).toBeGreaterThanOrEqual(certificate.lambdaFloor);
  },
);

test('a target of zero, which a Schur complement cannot test, still leads to the optimum', async () => {
  const problem = matrixCompletion({ ...completionData({ n: 600, count: 9000 }), tracePenalty: 1.2 });
  const { objective } = await solve(problem, { epsilon: 0, maxIterations: 6 });
  expectClose(objective, (await solve(problem, { tolerance: 1e-9 })).objective, 1e-8);
});

test.each([1, 2])("a rectangle's certificate holds for its largest singular value, seed %d", async (seed) => {
  const [users, items, tracePenalty] = [530, 510, 1.2];
  const { rows, cols, values } = starRatings({ users, items, count: 20_000 }, seed).training;
  const cells = { rows: rows.map((i) => i - 1), cols: cols.map((j) => users + j - 1) };
  const input = { n: users + items, ...cells, values: values.map((stars) => stars - 3.5), tracePenalty };
  const { status, rank, certificate } = await solve(matrixCompletion(input));
  expect(status).toBe('optimal');
  expect(rank).toBeGreaterThan(60);
  const block = dualMatrix(input, certificate.dual).subMatrix(0, users - 1, users, input.n - 1);
  const lowest = tracePenalty - Math.sqrt(eigenvalues(block.transpose().mmul(block)).at(-1));
  expect(lowest).toBeGreaterThanOrEqual(certificate.lambdaFloor);
  expect(lowest).toBeGreaterThanOrEqual(1.1 * certificate.target);
});

test('a factor wide enough for half precision ends at the same optimum from far and from near', async () => {
  const [users, items] = [6000, 600];
  const { rows, cols, values } = starRatings({ users, items, count: 150_000 }).training;
  const cells = { rows: rows.map((i) => i - 1), cols: cols.map((j) => users + j - 1) };
  const input = { n: users + items, ...cells, values: values.map((stars) => stars - 3.5), tracePenalty: 6 };
  const problem = matrixCompletion(input);
  const cold = await solve(problem);
  const warm = await solve(problem, { warmStart: cold, tolerance: 3e-6 });
  expect([cold.status, warm.status]).toEqual(['optimal', 'optimal']);
  expect(cold.rank * input.n * Float32Array.BYTES_PER_ELEMENT).toBeGreaterThan(2 * 2 ** 20);
  expect(warm.objective).toBeLessThanOrEqual(cold.objective);
  expect(warm.matvecs).toBeLessThan(cold.matvecs / 2);
  const block = Matrix.zeros(items, users);
  for (const [m, y] of cold.certificate.dual.entries()) block.set(cols[m] - 1, rows[m] - 1, y / 2);
  const lowest = input.tracePenalty - Math.sqrt(eigenvalues(block.mmul(block.transpose())).at(-1));
  expect(lowest).toBeGreaterThanOrEqual(Math.max(cold.certificate.lambdaFloor, 1.1 * cold.certificate.target));
});

test('rows enough for tiles give iterates whose objective, dual vector and λ are those of their point', async () => {
  // Disjoint pairs of rows, each entry measured eight times: the dual matrix has blocks of order 2.
  const [n, repeats, tracePenalty] = [2 ** 19, 8, 1];
  const rows = Int32Array.from({ length: (repeats * n) / 2 }, (_, m) => m % (n / 2));
  const cols = rows.map((i) => n - 1 - i);
  const values = Float64Array.from(rows, (i) => (i === 5 ? 3 : 0.2 * Math.sin(i)));
  const iterates = await allIterates(matrixCompletion({ n, rows, cols, values, tracePenalty }), {});
  const lowest = tracePenalty - (repeats * 3) / 2;
  expect(iterates[0].certificate.lambdaFloor).toBeLessThanOrEqual(lowest);
  expectClose(iterates[0].certificate.lambda, lowest, 0.05);
  const { status, objective, certificate } = iterates.at(-1);
  expect(status).toBe('optimal');
  // Only the large entry outweighs the penalty, and is shrunk by 2γ / 8.
  const shrinking = (2 * tracePenalty) / repeats;
  const residuals = values.map((value) => -Math.min(value, shrinking));
  const loss = residuals.reduce((sum, residual) => sum + residual ** 2 / 2, 0);
  expectClose(objective, loss + 2 * tracePenalty * (3 - shrinking), 1e-9);
  expect(certificate.dual.every((y, m) => Math.abs(y - residuals[m]) < 1e-4)).toBe(true);
});

test('without a penalty to take columns away again, exact data gets few spare ones', async () => {
  const ranks = [];
  for (const seed of [1, 2, 3, 4, 5]) {
    const result = await solve(matrixCompletion(completionData({ n: 1000, count: 100_000, rank: 10, snr: 300, seed })));
    expect(result.status).toBe('optimal');
    ranks.push(result.rank);
  }
  const median = ranks.sort((a, b) => a - b)[2];
  expect(median).toBeLessThanOrEqual(20);
});

test.each([1, 2])('gross errors in entries far apart need few rounds, and share columns, seed %d', async (seed) => {
  const input = { ...completionData({ n: 20_000, count: 500_000, seed }), tracePenalty: 2.4 };
  for (let m = 0; m < 8; m++) input.values[m] += 8;
  const [usual, fine] = [
    await solve(matrixCompletion(input)),
    await solve(matrixCompletion(input), { tolerance: 1e-8 }),
  ];
  expect([usual.status, fine.status]).toEqual(['optimal', 'optimal']);
  expect(usual.k).toBeLessThanOrEqual(4);
  expect(usual.rank).toBeLessThan(3 + 8);
  expect(usual.certificate.lowerBound).toBeLessThanOrEqual(fine.objective);
  expectClose(usual.objective, fine.objective, 1e-8);
});

test('a machine too small for L-BFGS still solves by sweeps, and ends where they can go no further', async () => {
  const input = { ...completionData({ n: 2000, count: 60_000 }), tracePenalty: 2.2 };
  const [problem, optimum] = [matrixCompletion(input), await solve(matrixCompletion(input), { tolerance: 1e-11 })];
  const small = vi.spyOn(memory, 'machineMemory').mockReturnValue(memory.FOOTPRINT.solveByRows(2000, 60_000, 4, false));
  const [usual, fine] = [await solve(problem), await solve(problem, { tolerance: 1e-11 })];
  small.mockRestore();
  expect([optimum.status, usual.status, fine.status]).toEqual(['optimal', 'optimal', 'stalled']);
  expectClose(fine.objective, optimum.objective, 1e-10);
});

test.each([
  ['a roomy machine gets the columns of four copies', 64e9, {}, { maxRank: 75, sweepsOnly: false }],
  ['a smaller one those that L-BFGS can take over', 8e9, {}, { maxRank: 37, sweepsOnly: false }],
  ['one without room for L-BFGS keeps to sweeps', 1.1e9, {}, { maxRank: 16, sweepsOnly: true }],
  ["the caller's cap holds on a roomy machine", 64e9, { maxRank: 5 }, { maxRank: 5, sweepsOnly: false }],
  ['and on a small one', 1.1e9, { maxRank: 5 }, { maxRank: 5, sweepsOnly: true }],
])('for a million swept rows, %s', (_, bytes, options, expected) => {
  const problem = matrixCompletion({ n: 1e6, rows: [0], cols: [0], values: [1] });
  const machine = vi.spyOn(memory, 'machineMemory').mockReturnValue(bytes);
  const storage = planStorage(problem[FORM], checkOptions(options));
  machine.mockRestore();
  expect(storage).toMatchObject(expected);
});

test('where L-BFGS cannot take over, sweeps get all the columns that fit', () => {
  const problem = matrixCompletion({ n: 1e7, rows: [0], cols: [0], values: [1] });
  const machine = vi.spyOn(memory, 'machineMemory').mockReturnValue(11.5e9);
  const storage = planStorage(problem[FORM], checkOptions());
  machine.mockRestore();
  // Seven tenths are 8.05 GB. The rows take 2.72 GB, and each column 0.32 GB.
  expect(storage).toMatchObject({ maxRank: 16, sweepsOnly: true });
});
