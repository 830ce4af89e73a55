import { percentDecode } from '../../sources/files/site-url.js';

/** A placeholder in the hrefs between modules. It is replaced by the URL of the folder in which they are compiled. */
export const MODULE_FOLDER = 'trifold-modules:/';

export function moduleFileName(position: number): string {
  return `${position}.xsl`;
}

/** SaxonJS names a module by the last one or two segments of its URL. */
export function findReportedModule(names: string[], reported = ''): string | undefined {
  const tail = `/${percentDecode(reported) ?? reported}`;
  return names.find((name) => `/${name}`.endsWith(tail)) ?? names[0];
}
