import { invalidFields, type FieldPath, type Problem } from '../../graph/errors.js';

const MAX_PROBLEMS = 1000;
const MAX_WARNINGS = 100;
const MAX_QUOTED_LENGTH = 40;

/** Text from the file, made short and safe to show. */
export function quote(text: string): string {
  const shown = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
  return JSON.stringify(shown).replace(/\p{Cc}/gu, '\uFFFD');
}

/** Gathers what is wrong with a file, so that one answer names all of it. */
export class Findings {
  private readonly problems: Problem[] = [];
  private readonly notes: string[] = [];
  private noteCount = 0;

  /** `at` is the argument that holds the file. */
  constructor(readonly at: FieldPath) {}

  get warnings(): string[] {
    const rest = this.noteCount - this.notes.length;
    return rest > 0 ? [...this.notes, `There are ${rest} more warnings.`] : this.notes;
  }

  warn(sentence: string): void {
    if (++this.noteCount <= MAX_WARNINGS) this.notes.push(sentence);
  }

  /** `problem.field` is a path within the file. */
  fault(problem: Problem): void {
    this.problems.push({ ...problem, field: [...this.at, ...problem.field] });
    if (this.problems.length === MAX_PROBLEMS) this.refuseIfFaulty();
  }

  refuseIfFaulty(): void {
    if (this.problems.length > 0) throw invalidFields(this.problems);
  }
}
