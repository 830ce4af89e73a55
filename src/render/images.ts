import type { ColorDepth, Profile } from '../config/model.js';
import type { Log } from '../log.js';
import type { ImageFormat } from '../output/image-format.js';
import { toPage, type Page } from '../output/page.js';
import { contentIn } from '../source/download.js';
import type { SiteFiles } from '../source/site-files.js';
import { WEB_ROOT } from '../source/site-url.js';
import type { PageRequest } from './request.js';
import { notFound } from './web-root.js';

export interface ImageRequest extends Pick<PageRequest, 'path' | 'device' | 'download'> {
  depth: ColorDepth;
  format: ImageFormat;
}

export async function reducedImage(
  { path, depth, format, download }: ImageRequest,
  profile: Profile,
  files: SiteFiles,
  log: Log,
): Promise<Page> {
  // Loaded on demand: sharp is a large native library that many sites never use.
  const { reduceImage } = await import('../output/image.js');
  const name = WEB_ROOT + path;
  const file = download ? contentIn(download) : files.read(name);
  if (!file) throw notFound(path);
  const content = await reduceImage(name, file.bytes, { depth, format, profile }, files.limits);
  log.debug({ file: name, depth, format }, 'image reduced');
  return toPage(content);
}
