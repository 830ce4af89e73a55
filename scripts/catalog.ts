import { readFileSync } from 'node:fs';

/** The demo's DVDs over and over, with keys from 1000001. */
export function catalogOf(size: number): string {
  const demo = readFileSync('catalogs/dvdlist.xml', 'utf8');
  const dvds = demo.match(/<dvd>[^]*?<\/dvd>/g) ?? [];
  const items = Array.from({ length: size }, (_, n) =>
    dvds[n % dvds.length]?.replace(/<ISBN>\d+/, `<ISBN>${1_000_001 + n}`),
  );
  return demo.replace(/<dvd>[^]*<\/dvd>/, () => items.join('\n'));
}
