import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { noisyRatings, starRatings, toCsv } from '../../test/completion/synthetic.mjs';
import { dataFile } from '../support/machine.mjs';
import { commandResult, inChildProcess, inTemporaryFolder, median, seedsFor, timed } from '../support/measure.mjs';
import { atMost, mustBeOptimal, printTable } from '../support/table.mjs';

export const title =
  'moco complete with an automatic penalty: the whole process, from file to predictions, medians of three seeds';

function* digits(seeds) {
  for (const [name, testName, flags, rmse] of [
    ['digits/pixels-train.csv', 'digits/pixels-test.csv', [], 3.27],
    ['digits/gram-5pct.mtx', 'digits/gram-test.csv', ['--psd'], 115],
  ]) {
    const file = dataFile(name);
    if (file !== undefined) yield { name, seeds, files: () => [file, dataFile(testName)], flags, seconds: 10, rmse };
  }
}

const GENERATORS = { noisyRatings, starRatings };

export async function writeRatings(generator, shape, seed, folder) {
  const data = GENERATORS[generator](shape, seed);
  const paths = [join(folder, 'training.csv'), join(folder, 'test.csv')];
  await writeFile(paths[0], toCsv(data.training), { flush: true });
  await writeFile(paths[1], toCsv(data.test), { flush: true });
  return { paths };
}

function generatedCase(kind, generator, shape, seeds, seconds) {
  // Made elsewhere, so that no garbage is left to be collected beside the command.
  const files = async (seed, folder) =>
    (await inChildProcess(import.meta.url, 'writeRatings', generator, shape, seed, folder)).paths;
  return { name: `${shape.count.toLocaleString('en')} ratings, ${kind}`, seeds, files, flags: [], seconds };
}

export const starCase = (...rest) => generatedCase('one to five stars', 'starRatings', ...rest);

function timeOne({ files, flags }, seed) {
  return inTemporaryFolder(async (folder) => {
    const [file, test] = await files(seed, folder);
    const outputs = ['--test', test, '--predict', test, '--out', join(folder, 'predictions.csv')];
    const { seconds, result } = await timed(() => commandResult(['complete', file, ...flags, ...outputs]));
    return { ...result, seconds };
  });
}

export async function timeCases(cases) {
  const rows = [];
  for (const one of cases) {
    const runs = [];
    for (const seed of one.seeds) runs.push(await timeOne(one, seed));
    const middle = (key) => median(runs.map((run) => run[key]));
    rows.push({
      data: one.name,
      status: mustBeOptimal(runs.map(({ status }) => status)),
      penalty: middle('penalty'),
      rank: middle('rank'),
      'test RMSE': one.rmse ? atMost(middle('testRmse'), one.rmse) : middle('testRmse'),
      seconds: atMost(middle('seconds'), one.seconds),
      'slowest seed, s': Math.max(...runs.map(({ seconds }) => seconds)),
    });
  }
  printTable(rows);
}

export default async function run({ quick }) {
  const seeds = seedsFor(quick);
  const shape = quick ? { users: 100, items: 170, count: 4000 } : { users: 1000, items: 1700, count: 100_000 };
  await timeCases([
    ...(quick ? [] : digits(seeds)),
    generatedCase(
      'rank 10, noise as large as the signal',
      'noisyRatings',
      { ...shape, rank: 10, noise: 1 },
      seeds,
      1.5,
    ),
    starCase(shape, seeds, 1.5),
  ]);
}
