import { readdirSync } from 'node:fs';
import { catalogOf } from '../catalog.js';

/** Each is a stylesheet in stylesheets/workloads/, by its name. */
export const WORKLOADS = readdirSync('scripts/bench/stylesheets/workloads').map((file) =>
  file.replace('.xsl', ''),
);

/** Sections of prose with mixed content, as a book or an article has. */
function prose(sections: number): string {
  const words = 'the quick brown fox jumps over a lazy dog while seven wizards quietly judge boxing'.split(
    ' ',
  );
  const text = (seed: number, length: number): string =>
    Array.from({ length }, (_, n) => words[(seed * 7 + n * n) % words.length]).join(' ');
  const paragraph = (n: number): string =>
    `<para>${text(n, 12)} <em>${text(n + 1, 2)}</em> ${text(n + 2, 9)} <link to="s${(n * 13) % sections}">${text(n, 1)}</link>.` +
    `${n % 3 ? '' : `<note>${text(n, 3)}</note>`}</para>`;
  const section = (n: number): string =>
    `<section id="s${n}"><title>${text(n, 3)}</title>${[0, 1, 2].map((k) => paragraph(3 * n + k)).join('\n')}` +
    `<list>${[0, 1, 2].map((k) => `<item>${text(n + k, 4)}</item>`).join('')}</list></section>`;
  const chapters = Array.from({ length: sections / 10 }, (_, chapter) => {
    const content = Array.from({ length: 10 }, (_, n) => section(10 * chapter + n));
    return `<chapter><title>${text(chapter, 2)}</title>\n${content.join('\n')}</chapter>`;
  });
  return `<book>${chapters.join('\n')}</book>`;
}

/** The name of a workload says which document it reads. The document's public identifier picks its rule. */
export function documentFor(workload: string): string {
  // nginx reads no DTD, so there is none to add attributes on one side only.
  const doctype = `PUBLIC "${workload}" "none.dtd"`;
  return workload.startsWith('prose')
    ? `<!DOCTYPE book ${doctype}>${prose(100)}`
    : catalogOf(300).replace('SYSTEM "dvdcatalog.dtd"', doctype);
}
