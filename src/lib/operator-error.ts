/** A problem that whoever runs Tutti can fix. The command prints its message as one line. */
export class OperatorError extends Error {
  override readonly name = 'OperatorError';
}
