/** Replaces the terminal's last line with `text`, which may be empty. Does nothing if stderr is not a terminal. */
export function showStatus(text: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
}
