import anyAscii from 'any-ascii';

/** Text without case or accents, for search. Other scripts stay themselves. */
export function fold(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase();
  return (
    text
      .normalize('NFKD')
      .replace(/[\u0300-\u036f]/g, '')
      // Letters such as ø and ß do not decompose, and a keypad has no curly quotes or euro sign.
      .replace(/[\xa0-\u024f\u1e9e\u2010-\u20cf]/g, (character) => anyAscii(character))
      .toLowerCase()
      .replaceAll('ς', 'σ')
      .normalize('NFC')
  );
}
