import { cpus, totalmem, type as osType } from 'node:os';
import { CHANNELS, FULL } from '../data/seed.js';
import { CONNECTIONS } from '../load/http-load.js';
import type { Summary } from '../load/sample.js';
import { effortOf, type Options } from './options.js';

export interface Target {
  text: string;
  isMetBy(value: number): boolean;
}

export function atLeast(least: number): Target {
  return { text: `≥ ${figure(least)}`, isMetBy: (value) => value >= least };
}

export function atMost(most: number): Target {
  return { text: `≤ ${figure(most)}`, isMetBy: (value) => value <= most };
}

export function under(limit: number): Target {
  return { text: `< ${figure(limit)}`, isMetBy: (value) => value < limit };
}

export interface Standing extends Summary {
  name: string;
  megabytes: number;
  /** Processor time of the Node process for each request or delivery. */
  cpuMicros: number;
}

/** Tutti beside a baseline; the target is for the ratio of their rates. */
export interface Comparison {
  work: string;
  tutti: Standing;
  baseline: Standing;
  target?: Target;
}

export interface Measurement {
  what: string;
  value: number;
  unit: string;
  target?: Target;
}

export type Finding = Comparison | Measurement | string;

/** Three significant digits. */
export function figure(value: number): string {
  return Number.isNaN(value) ? 'n/a' : value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export function codeBlock(title: string, text: string): string {
  return `${title}:\n\n\`\`\`\n${text}\n\`\`\``;
}

function verdict(value: number, unit: string, target: Target | undefined): string[] {
  const shown = figure(value) + unit;
  return target
    ? [shown, target.text + unit, target.isMetBy(value) ? 'yes' : '**no**']
    : [shown, '', ''];
}

function comparisonRow({ work, tutti, baseline, target }: Comparison): string[] {
  const pair = (key: Exclude<keyof Standing, 'name'>): string =>
    `${figure(tutti[key])} (${figure(baseline[key])})`;
  const ratio = verdict(tutti.perSecond / baseline.perSecond, '×', target);
  const costs = (['p50', 'p99', 'cpuMicros', 'megabytes'] as const).map(pair);
  return [work, baseline.name, pair('perSecond'), ...ratio, ...costs];
}

function table(header: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const widths = header.map((_, column) =>
    Math.max(...[header, ...rows].map((row) => row[column]?.length ?? 0)),
  );
  const line = (row: string[]): string =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
  return [[header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n')];
}

function hardware(): string {
  const cores = cpus();
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${cores.length} cores of ${cores[0]?.model.trim() ?? 'an unknown processor'}, ${memory}, ${osType()}, Node ${process.versions.node}`;
}

export function markdown(findings: readonly Finding[]): string {
  const figures = findings.filter((finding) => typeof finding !== 'string');
  return [
    ...table(
      [
        'Work',
        'Baseline',
        'Per second',
        'Ratio',
        'Target',
        'Met',
        'p50 ms',
        'p99 ms',
        'CPU µs',
        'RSS MB',
      ],
      figures.filter((finding) => 'work' in finding).map(comparisonRow),
    ),
    ...table(
      ['Measure', 'Result', 'Target', 'Met'],
      figures
        .filter((finding) => 'what' in finding)
        .map(({ what, value, unit, target }) => [what, ...verdict(value, unit, target)]),
    ),
    ...findings.filter((finding) => typeof finding === 'string'),
  ].join('\n\n');
}

/** What a reader needs to know to judge the figures. */
export function conditions(options: Options, postgres: string): string {
  const workingSet = figure(Math.min(effortOf(options).workingSet, FULL.systems));
  return [
    options.quick && '**A quick run: its figures mean little.**',
    options.profile && '**Tutti ran under the profiler, which slows it.**',
    `Figures are Tutti's, with the baseline's in brackets: medians of ${effortOf(options).rounds} alternating rounds on ${CONNECTIONS} connections. CPU is the Node process's time for one request or delivery.`,
    `Data: ${figure(FULL.systems)} systems of 20 members on average, as many users and guilds, and ${figure(FULL.messages)} messages in ${CHANNELS} channels.`,
    `Warm cases draw evenly from ${workingSet} systems with their users and guilds, and from the newest page of every channel. Half of the reads are signed in, and all reads of reports.`,
    'First reads repeat no system, guild, credential or message; only the channels recur.',
    `Load generator, server and database share ${hardware()}; ${postgres}.`,
  ]
    .filter(Boolean)
    .map((line) => `- ${String(line)}`)
    .join('\n');
}
