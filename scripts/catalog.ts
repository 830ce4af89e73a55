import { readFileSync } from 'node:fs';

/** 100 DVDs with no space between their tags and little that a table leaves out: half the size for the same rows. */
export function compactCatalog(): string {
  const items = Array.from({ length: 100 }, (_, index) => {
    const n = index + 1;
    const covers = ['64K', '256', '16'].map(
      (depth) => `<color${depth} URL="/${depth}/${n}.jpg">Cover</color${depth}>`,
    );
    return (
      `<dvd><ISBN>${n}</ISBN><title>Film T${n}x</title><director_lastname>Okoro</director_lastname><studio>North</studio>` +
      `<year>${1950 + (n % 70)}</year><graphics>${covers.join('')}</graphics><price>9.99</price></dvd>`
    );
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<compact>\n${items.join('\n')}\n</compact>\n`;
}

/** The demo's DVDs over and over, with keys from 1000001. */
export function catalogOf(size: number): string {
  const demo = readFileSync('catalogs/dvdlist.xml', 'utf8');
  const dvds = demo.match(/<dvd>[^]*?<\/dvd>/g) ?? [];
  const items = Array.from({ length: size }, (_, n) =>
    dvds[n % dvds.length]?.replace(/<ISBN>\d+/, `<ISBN>${1_000_001 + n}`),
  );
  return demo.replace(/<dvd>[^]*<\/dvd>/, () => items.join('\n'));
}
