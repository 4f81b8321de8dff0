import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadCompletion, loadRun, readEntries, readMatrix, saveCompletion } from '../../src/formats/index.js';
import { complete } from '../../src/index.js';
import { rmse } from '../completion/helpers.js';
import { noisyRatings, starRatings, toCsv } from '../completion/synthetic.mjs';
import { runMoco, scratchFolder, signalledAtCheckpoint } from './moco.js';

const folder = scratchFolder();
const inFolder = (name) => join(folder, name);
const moco = (line) => runMoco(folder, line);
const json = async (line) => JSON.parse((await moco(`${line} --json`)).stdout);
const cells = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
const cellsOf = (name) => cells(readFileSync(inFolder(name), 'utf8'));

const stars = starRatings({ users: 80, items: 100, count: 3500 });
const named = (entries) => ({ ...entries, rows: entries.rows.map((id) => `u${id}`) });
const [training, test] = [named(stars.training), named(stars.test)];
writeFileSync(inFolder('stars.csv'), toCsv(training));
writeFileSync(inFolder('test.csv'), toCsv(test));
writeFileSync(inFolder('wrong.csv'), toCsv({ ...test, values: test.values.map((value) => 100 - value) }));
writeFileSync(inFolder('pairs.csv'), 'user,item\nu3,7\n=1+1,7\n');

const FIT = 'complete stars.csv --threads 1';
const FILES = '--test test.csv --predict pairs.csv --out p.csv --report r.html --checkpoint run.moco';
const [first, model] = await Promise.all([
  moco(`${FIT} ${FILES} --json`),
  complete(await readEntries(inFolder('stars.csv')), { threads: 1 }),
]);
const result = JSON.parse(first.stdout);

describe.concurrent('with no flags but files', () => {
  it('chooses the penalty as the library does, and says what it did', () => {
    const { penalty, objective, rank, path } = model;
    expect([first.code, result]).toMatchObject([
      0,
      { status: 'optimal', observations: 3500, penalty, objective, rank },
    ]);
    expect(result.testRmse).toBeCloseTo(rmse(model, test), 12);
    expect(first.stderr).toMatch(/^stars\.csv: triplets, 80 × 100, 3,500 entries, header/);
    expect(first.stderr).toContain(`Chose penalty ${penalty}, the best of ${path.length} trials.`);
    expect(readFileSync(inFolder('r.html'), 'utf8')).toMatch(/Held-back RMSE.*Test RMSE.*Penalty path/s);
  });

  it("predicts with the user's ids", () => {
    expect(cellsOf('p.csv')).toEqual([
      ['user', 'item', 'prediction', 'unseen'],
      ['u3', '7', String(model.predict('u3', 7)), '0'],
      ["'=1+1", '7', String(model.predict('new', 7)), '1'],
    ]);
  });

  it('is not swayed by the test entries', async () => {
    const misled = await json(`${FIT} --test wrong.csv --predict pairs.csv --out misled.csv`);
    expect(misled.testRmse).toBeGreaterThan(90);
    expect({ ...misled, testRmse: 0, seconds: 0 }).toEqual({ ...result, testRmse: 0, seconds: 0 });
    expect(cellsOf('misled.csv')).toEqual(cellsOf('p.csv'));
  });

  it('prints top lists, and nothing else, on standard output', async () => {
    const { stdout, stderr } = await moco(`${FIT} --top 3 --for u5 --for nobody`);
    const lists = ['u5', 'nobody'].flatMap((id) =>
      model.top(id, 3).map(({ col, value }, k) => `${id},${col},${value},${k + 1}\n`),
    );
    expect(stdout).toBe(`user,item,prediction,position\n${lists.join('')}`);
    expect(stderr).toMatch(/"nobody" is not in the training data.*certified optimum/s);
  });

  it('claims no optimum when time cut the search short', async () => {
    const { code, stdout } = await moco(`${FIT} --time-limit 0.000001`);
    expect([code, stdout]).toEqual([3, expect.stringMatching(/time limit.*search .* cut short/s)]);
  });
});

describe.concurrent('a saved run', () => {
  it('predicts without the training file, in the command and the library', async () => {
    const { testRmse, table } = await json('predict run.moco pairs.csv --test test.csv');
    expect([testRmse, table[1]]).toEqual([result.testRmse, ['u3', '7', model.predict('u3', 7), 0]]);
    expect((await loadCompletion(inFolder('run.moco'))).top('u5')).toEqual(model.top('u5'));
  });

  it("may be the library's, with numbers for ids", async () => {
    const numeric = await complete(stars.training, { penalty: 5 });
    await saveCompletion(inFolder('library.moco'), numeric);
    const rows = cells((await moco('predict library.moco --top 1 --include-known')).stdout).slice(1);
    const best = (id) => numeric.top(id, 1, { includeKnown: true })[0];
    expect(rows).toEqual(numeric.rows.ids.map((id) => [id, best(id).col, best(id).value, 1].map(String)));
  });

  it('gives factors whose dot products are the predictions, in each format', async () => {
    await Promise.all(['csv', 'mtx', 'npy'].map((kind) => moco(`predict run.moco --out factors.${kind}`)));
    const rows = cellsOf('factors.csv').slice(1);
    const vector = (side, id) => rows.find((row) => row[0] === side && row[1] === id).slice(2);
    const product = vector('row', 'u3').reduce((sum, value, k) => sum + value * vector('col', '7')[k], 0);
    expect(product).toBeCloseTo(model.predict('u3', 7), 12);
    for (const kind of ['mtx', 'npy']) {
      const { values } = await readMatrix(inFolder(`factors.${kind}`));
      expect([...values]).toEqual(rows.flatMap((row) => row.slice(2).map(Number)));
    }
  });

  it('knows a header of pairs by the corner of the training grid', async () => {
    writeFileSync(inFolder('grid.csv'), 'critic,Alien,Brazil,Dune\nAnn,5,,4\nBo,,2,1\nCy,4,4,\n');
    writeFileSync(inFolder('wanted.csv'), 'critic,picture\nAnn,Brazil\nBo,Alien\n');
    const now = await moco('complete grid.csv --predict wanted.csv --checkpoint grid.moco');
    expect(now.stdout).toMatch(/^critic,picture,prediction\nAnn,Brazil,[\d.]+\nBo,Alien,[\d.]+\n$/);
    expect((await moco('predict grid.moco wanted.csv')).stdout).toBe(now.stdout);
  });

  it('resumes without searching again', async () => {
    const { stdout, stderr } = await moco(`${FIT} --resume run.moco --json`);
    expect(JSON.parse(stdout)).toMatchObject({ status: 'optimal', penalty: result.penalty, iterations: 0 });
    expect(stderr).not.toContain('trying');
  });

  it.each([
    ['complete test.csv --resume run.moco', /another problem: its entries/],
    [`${FIT} --no-offsets --resume run.moco`, /another problem: its entries/],
    [`${FIT} --penalty 1 --resume run.moco`, /another problem/],
    [`${FIT} --for u1`, /--for needs --top/],
    [`${FIT} --top 1 --predict pairs.csv`, /not both/],
    ['complete run.moco', /use moco predict run\.moco/],
    ['predict run.moco', /nothing was asked/],
    ['predict run.moco pairs.csv --out run.moco', /would overwrite/],
  ])('refuses %s', async (line, message) => {
    expect(await moco(`${line} --quiet`)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

describe('a search cut short', async () => {
  // Nearly noiseless, so that the path is long.
  const { training } = noisyRatings({ users: 200, items: 200, count: 14_000, rank: 4, noise: 0.01 });
  writeFileSync(inFolder('long.csv'), toCsv(training));
  const LONG = 'complete long.csv --threads 1';
  const whole = await json(`${LONG} --seed 3`);

  it.each([
    ['SIGKILL', null],
    ['SIGINT', 130],
  ])('by %s goes on to the same penalty and optimum', async (signal, code) => {
    const name = `${signal}.moco`;
    expect((await signalledAtCheckpoint(folder, `${LONG} --seed 3 --checkpoint ${name}`, signal)).code).toBe(code);
    expect((await loadRun(inFolder(name))).model.data.search).toEqual({ seed: 3, finished: false });
    expect((await moco(`predict ${name} --top 1 --for 1 --quiet`)).stderr).toMatch(/^Warning: .* before it was solved/);

    const { stdout, stderr } = await moco(`${LONG} --resume ${name} --checkpoint ${name} --json`);
    const resumed = JSON.parse(stdout);
    expect(stderr).toMatch(/saved during the search.*\ntrying penalty .* rank [1-9]/);
    expect(resumed).toMatchObject({ status: 'optimal', penalty: whole.penalty });
    expect(resumed.objective / whole.objective).toBeCloseTo(1, 4);
  });
});
