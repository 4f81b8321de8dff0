import { inChildProcess, seedsFor } from '../support/measure.mjs';
import { atMost, printTable } from '../support/table.mjs';
import { starCase, timeCases } from './ratings.mjs';
import { describeSolve } from './scale.mjs';

export const title =
  'ten million ratings from a file, medians of three seeds; and ten million rows with 20 entries each, one seed, in 19 GB';
export const onlyByName = true;

const SCALE = new URL('scale.mjs', import.meta.url).href;

export default async function run({ quick }) {
  const shape = quick ? { users: 700, items: 100, count: 10_000 } : { users: 70_000, items: 10_000, count: 10_000_000 };
  await timeCases([starCase(shape, seedsFor(quick), 120)]);
  const n = quick ? 10_000 : 10_000_000;
  const solved = await inChildProcess(SCALE, 'solveOne', { n, count: 20 * n });
  printTable([{ ...describeSolve(n, solved), seconds: atMost(solved.seconds, 600) }]);
}
