/** Runs the built command as a user would. */
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** A folder for one test file, removed after it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'moco-cli-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Starts `node args…`. `printed(pattern)` waits for standard error to match, and `done` for the end. */
export function startNode(cwd, args, variables = {}) {
  const env = { ...process.env, ...variables };
  const child = spawn(process.execPath, args, { cwd, env, timeout: 100_000, killSignal: 'SIGKILL' });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const done = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal, ...output })));
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const check = () => pattern.test(output.stderr) && resolve();
      child.stderr.on('data', check);
      check();
      done.then(() => reject(new Error(`ended without printing ${pattern}: ${output.stderr}`)));
    });
  return { child, done, printed };
}

/** `line` is split at its spaces. */
export const startMoco = (cwd, line) => startNode(cwd, [MAIN, ...line.split(' ').filter(Boolean)]);
export const runMoco = (cwd, line) => startMoco(cwd, line).done;

/** The object that `--json` prints, with standard error, once the command has ended with this exit code. */
export async function jsonOf(cwd, line, exitCode = 0) {
  const { code, stdout, stderr } = await runMoco(cwd, `${line} --json --threads 1`);
  expect(code, stderr).toBe(exitCode);
  return { ...JSON.parse(stdout), stderr };
}

/** Presses Ctrl-C once the first iterate has been shown, in a run that would not end by itself. */
export function interrupted(cwd, line) {
  const { child, done, printed } = startMoco(cwd, `${line} --threads 1 --tolerance 0 --max-iterations 1000000000`);
  return printed(/iteration 0/).then(() => child.kill('SIGINT') && done);
}

/** Runs the command until it gets `signal`, which comes with its first checkpoint. */
export function signalledAtCheckpoint(cwd, line, signal) {
  const hook = new URL('signal-at-checkpoint.mjs', import.meta.url).href;
  return startNode(cwd, ['--import', hook, MAIN, ...line.split(' ')], { SIGNAL: signal }).done;
}
