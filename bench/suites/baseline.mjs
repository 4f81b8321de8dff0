import { readEntries } from '../../dist/formats/index.js';
import { completionData } from '../../test/support/generators.mjs';
import { dataFile } from '../support/machine.mjs';
import { seedsFor } from '../support/measure.mjs';
import { raceScipy } from '../support/scipy-race.mjs';
import { printTable } from '../support/table.mjs';

export const title = 'the default method beside Burer–Monteiro in SciPy, to 1e-5: first solves, medians of three seeds';

async function* problems(quick) {
  const generated = (n, count, tracePenalty, speedUp) => ({
    name: `n = ${n}, ${count} entries`,
    inputs: seedsFor(quick).map((seed) => ({ ...completionData({ n, count, seed }), tracePenalty })),
    speedUp,
  });
  if (quick) return yield generated(200, 6000, 2, 1);
  // One timing of so short a solve is mostly noise.
  yield { ...generated(1600, 128_000, 2.8, 40), repeats: 5 };
  yield generated(20_000, 600_000, 2, 60);
  const name = 'digits/gram-5pct.mtx';
  const path = dataFile(name);
  if (path === undefined) return;
  const { rowIds, rows, cols, values } = await readEntries(path, { symmetric: true });
  yield { name, inputs: [{ n: rowIds.count, rows, cols, values, tracePenalty: 1000 }], speedUp: 10 };
}

export default async function run({ quick }) {
  const rows = [];
  for await (const { name, inputs, speedUp, repeats } of problems(quick)) {
    rows.push({ problem: name, ...(await raceScipy('matrixCompletion', inputs, 'factored', speedUp, repeats)) });
  }
  printTable(rows);
}
