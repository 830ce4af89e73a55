import type { ColorDepth, Profile } from '../config/model.js';
import type { SiteFiles } from '../files/site-files.js';
import { WEB_ROOT } from '../files/site-url.js';
import type { Log } from '../log.js';
import { toPage, type Page } from '../page/page.js';
import type { ImageFormat } from '../phone/image-format.js';
import { asBuffer } from '../platform.js';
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
  const { reduceImage } = await import('../phone/image.js');
  const name = WEB_ROOT + path;
  const file = download ?? files.read(name);
  if (!file) throw notFound(path);
  const content = await reduceImage(name, asBuffer(file.bytes), { depth, format, profile }, files.limits);
  log.debug({ file: name, depth, format }, 'image reduced');
  return toPage(content);
}
