// Our first solve in a fresh process, beside the SciPy baseline's. Both times include building the problem, and leave out
// imports and reading the data. Ours also includes loading the addon and OpenBLAS, which the first call does, and
// which SciPy does in its imports. A second ratio leaves that out of both.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { fourierPhaseRetrieval, matrixCompletion, phaseRetrieval, solve } from '../../dist/index.js';
import { call } from '../../dist/native/addon.js';
import { inChildProcess, inTemporaryFolder, jsonFrom, median, python, timed } from './measure.mjs';
import { atLeast } from './table.mjs';

const SCRIPT = fileURLToPath(new URL('../baselines/scipy_baseline.py', import.meta.url));
const BUILDERS = { fourierPhaseRetrieval, matrixCompletion, phaseRetrieval };
const OPTIONS = { factored: { tolerance: 1e-5 }, paper: { method: 'moco', maxIterations: 300, tolerance: 0 } };

export async function firstSolve(builder, file, mode) {
  const input = deserialize(await readFile(file));
  const loading = (await timed(() => call('joinNumbers', Float64Array.of(1), ','))).seconds;
  const { seconds, result } = await timed(() => solve(BUILDERS[builder](input), OPTIONS[mode]));
  return {
    seconds: loading + seconds,
    loading,
    status: result.status,
    objective: result.objective,
    products: result.matvecs,
  };
}

function raceOnce(builder, input, mode) {
  return inTemporaryFolder(async (folder) => {
    const [binary, text] = [join(folder, 'problem.v8'), join(folder, 'problem.json')];
    await writeFile(binary, serialize(input));
    const plain = (_, value) => (ArrayBuffer.isView(value) ? [...value] : value);
    await writeFile(text, JSON.stringify({ kind: builder, ...input }, plain));
    const ours = await inChildProcess(import.meta.url, 'firstSolve', builder, binary, mode);
    return { ours, theirs: await jsonFrom(python(), [SCRIPT, text, mode, String(OPTIONS.factored.tolerance)]) };
  });
}

/** A table's row of medians over `inputs`, which are arguments of the named builder. `mode` is 'factored' or 'paper'. */
export async function raceScipy(builder, inputs, mode, speedUp, repeats = 1) {
  const races = [];
  for (const input of inputs) {
    for (let repeat = 0; repeat < repeats; repeat++) races.push(await raceOnce(builder, input, mode));
  }
  const middle = (read) => median(races.map(read));
  const excess = races.map(({ ours, theirs }) => ours.objective / theirs.objective - 1);
  return {
    status: [...new Set(races.map(({ ours }) => ours.status))].join(', '),
    products: middle(({ ours }) => ours.products),
    'ours, s': middle(({ ours }) => ours.seconds),
    'SciPy, s': middle(({ theirs }) => theirs.seconds),
    'times faster': atLeast(
      middle(({ ours, theirs }) => theirs.seconds / ours.seconds),
      speedUp,
    ),
    'without loading': middle(({ ours, theirs }) => theirs.seconds / (ours.seconds - ours.loading)),
    "objective over SciPy's − 1, at worst": Math.max(...excess).toExponential(1),
  };
}
