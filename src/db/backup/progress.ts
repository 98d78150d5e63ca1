export type Report = (line: string) => void;

const REPORT_EVERY_MS = 2000;
const NEWLINE = 0x0a;

/** Passes a table's COPY text through, reporting now and then and at its end. */
export async function* withProgress(
  table: string,
  chunks: AsyncIterable<Buffer>,
  report: Report,
): AsyncGenerator<Buffer> {
  let rows = 0;
  let reportedAt = Date.now();
  for await (const chunk of chunks) {
    for (let at = chunk.indexOf(NEWLINE); at >= 0; at = chunk.indexOf(NEWLINE, at + 1)) rows += 1;
    if (Date.now() - reportedAt >= REPORT_EVERY_MS) {
      reportedAt = Date.now();
      report(`${table}: ${rows} rows so far`);
    }
    yield chunk;
  }
  if (rows > 0) report(`${table}: ${rows} ${rows === 1 ? 'row' : 'rows'}`);
}
