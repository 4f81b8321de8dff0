/**
 * Loaded before the command, this sends it the signal named by SIGNAL at its first checkpoint. A signal from outside
 * would race the solve, which goes on while the disk syncs.
 */
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const { SIGNAL } = process.env;
// A handled signal may come as the save begins. One that kills has to wait for the file to be in place.
const name = SIGNAL === 'SIGKILL' ? 'rename' : 'open';
const original = files[name];
let sent = false;

files[name] = async (path, ...rest) => {
  const result = await original(path, ...rest);
  if (!sent && String(path).endsWith('.tmp')) sent = process.kill(process.pid, SIGNAL);
  return result;
};
syncBuiltinESMExports();
