import { readFileSync } from 'node:fs';
import { parse as parseDotenv } from 'dotenv';
import { OperatorError } from '../lib/operator-error.js';
import { errorCode, errorLine } from '../lib/system-error.js';
import { parseSettings, VARIABLES, type Environment, type Settings } from '../server/settings.js';

const KNOWN = Object.values(VARIABLES);

/** An unquoted value that dotenv would cut short at a "#". */
const CUT_VALUE = /^[ \t]*(?:export +)?(\w+)[ \t]*=[ \t]*(?![ \t"'`])[^#\r\n]*(?<![ \t])#/gm;

function readText(): string {
  try {
    return readFileSync('.env', 'utf8');
  } catch (error) {
    // A folder of this name is some other tool's.
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'EISDIR') return '';
    throw new OperatorError(`Cannot read .env: ${errorLine(error)}.`);
  }
}

/** A line that is silently misread could leave a server open. */
function readDotenv(): Environment {
  const text = readText().replace(/^\uFEFF/, '');
  if (text.includes('\0')) throw new OperatorError('Cannot read .env: save it as UTF-8.');
  for (const [, name = ''] of text.matchAll(CUT_VALUE)) {
    if (!KNOWN.includes(name)) continue;
    throw new OperatorError(`Bad setting: ${name} in .env holds a "#", so put it in quotes.`);
  }
  const values = parseDotenv(text);
  for (const name of Object.keys(values)) {
    if (name.startsWith('TUTTI_') && !KNOWN.includes(name)) {
      console.error(`Warning: ${name} in .env is not a setting.`);
    }
  }
  return values;
}

/** The process's environment, over the `.env` file in the working directory. */
export function readSettings(): Settings {
  const given = Object.entries(process.env).filter(([, value]) => value);
  return parseSettings({ ...readDotenv(), ...Object.fromEntries(given) });
}

/** Only from the environment, so that the demo keeps clear of the server that `.env` describes. */
export function readAddress(): Environment {
  const { PORT, HOST } = process.env;
  return { PORT, HOST };
}
