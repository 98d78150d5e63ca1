import { Command, InvalidArgumentError, Option } from 'commander';

export interface Options {
  only?: string[];
  quick?: boolean;
  keep?: string;
  profile?: boolean;
  workingSet?: number;
}

/** How long and how hard each case is run. */
export interface Effort {
  /** How many systems, with their users and guilds, the warm cases draw from. */
  workingSet: number;
  /** Even, so that each contestant goes first equally often. */
  rounds: number;
  roundSeconds: number;
  /** Counted, not timed: a slow server needs as many requests as a fast one to be compiled. */
  warmUpRequests: number;
  /** Keys of one kind that a case of first reads uses up; half of them warm up the servers. */
  firstReads: number;
  subscribers: number;
  eventsPerRound: number;
}

export function effortOf({ quick, workingSet }: Options): Effort {
  return quick
    ? {
        workingSet: workingSet ?? 50,
        rounds: 2,
        roundSeconds: 0.5,
        warmUpRequests: 200,
        firstReads: 400,
        subscribers: 500,
        eventsPerRound: 5,
      }
    : {
        workingSet: workingSet ?? 1000,
        rounds: 4,
        roundSeconds: 1,
        warmUpRequests: 2000,
        firstReads: 4000,
        subscribers: 5000,
        eventsPerRound: 6,
      };
}

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

export function parseOptions(caseNames: string[]): Options {
  return new Command('npm run bench --')
    .description('Measures Tutti beside plain servers that do the same work.')
    .addOption(new Option('--only <case...>', 'run only these cases').choices(caseNames))
    .option('--quick', 'short rounds and fewer sockets: shows that it works, not how fast it is')
    .option('--keep <dir>', 'keep the seeded data and the profiles there, for the next run')
    .option('--profile', "print the functions that take most of Tutti's time in each case")
    .option(
      '--working-set <n>',
      'systems and guilds that warm cases read (default: 1000)',
      positiveInteger,
    )
    .parse()
    .opts<Options>();
}
