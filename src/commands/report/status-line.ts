/** Replaces the last line of a terminal with a text, which may be empty. A pipe or a file gets nothing. */
export function showStatus(text: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
}
