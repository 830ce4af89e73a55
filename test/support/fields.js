import { execFileSync } from 'node:child_process';

/** The view takes `title`, which is a grade, for the title. The real one is in `txt`. */
export const STOCK = `<stock>${['Claw hammer', 'Tenon saw', 'Block plane', 'Hand drill']
  .map(
    (name, n) =>
      `<art no="a${n}"><title>Grade ${n}</title><txt>${name}</txt><grp>${n % 2 ? 'Wood' : 'Metal'}</grp>
       <price currency="EUR">1${n}.90</price><cost>7.77</cost><lief>Acme ${n}</lief></art>`,
  )
  .join('')}</stock>`;

/** Splits a command into words, by a real shell. */
export function splitCommand(command) {
  return execFileSync('sh', ['-c', `printf '%s\\0' ${command}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);
}

/** Under --dev, a page ends with the script that reloads it. */
export const withoutReload = (page) => page.replace(/<script [^>]*reload\.js[^>]*><\/script>$/, '');
