import iconv from 'iconv-lite';

/** EXSLT's strings module, less the making of nodes. Lengths count characters, not UTF-16 units. */
export const STRINGS = {
  tokenize(text: string, delimiters: string): string[] {
    if (!delimiters) return Array.from(text);
    return Array.from(text, (character) => (delimiters.includes(character) ? '\0' : character))
      .join('')
      .split('\0')
      .filter(Boolean);
  },

  split: (text: string, separator: string): string[] =>
    separator ? text.split(separator).filter(Boolean) : Array.from(text),

  /** Pieces of text, with the position of the search that matched between each two. The longest match wins. */
  replace(text: string, searches: string[]): (string | number)[] {
    const longestFirst = searches.filter(Boolean).sort((a, b) => b.length - a.length);
    if (!longestFirst.length) return [text];
    const any = new RegExp(
      `(${longestFirst.map((search) => search.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')).join('|')})`,
    );
    return text.split(any).map((piece, n) => (n % 2 ? searches.indexOf(piece) + 1 : piece));
  },

  padding(length: number, pattern = ' '): string {
    const characters = Array.from(pattern);
    return Array.from({ length: pattern ? length : 0 }, (_, n) => characters[n % characters.length]).join('');
  },

  align(text: string, padding: string, alignment = 'left'): string {
    const [content, field] = [Array.from(text), Array.from(padding)];
    const spare = Math.max(0, field.length - content.length);
    const start = alignment === 'right' ? spare : alignment === 'center' ? Math.floor(spare / 2) : 0;
    return field.map((filler, n) => content[n - start] ?? filler).join('');
  },

  'encode-uri'(text: string, escapeReserved: boolean, encoding = 'UTF-8'): string {
    if (!iconv.encodingExists(encoding)) return '';
    const unsafe = escapeReserved ? /[^\w.!~*'()-]+/g : /[^\w.!~*'();/?:@&=+$,[\]-]+/g;
    return text.replace(unsafe, (run) =>
      iconv.encode(run, encoding).toString('hex').toUpperCase().replace(/../g, '%$&'),
    );
  },

  'decode-uri'(text: string, encoding = 'UTF-8'): string {
    if (!iconv.encodingExists(encoding)) return '';
    return text.replace(/(%[\da-f]{2})+/gi, (run) =>
      iconv.decode(Buffer.from(run.replaceAll('%', ''), 'hex'), encoding),
    );
  },
};
