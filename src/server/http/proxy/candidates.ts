// Which of the origin's answers may become a page.
import type { Prolog } from '../../../engine/xml/document.js';
import { HTML_PROLOG } from '../../../pages/render/html-file.js';
import { isPackedDocument } from '../../../site/files/gzip.js';
import type { Mount } from '../../../site/files/mount.js';
import { peekProlog } from '../../upstream/body.js';
import { isGzipFile, isHtml, isXml, type Headers } from '../../upstream/headers.js';
import type { Origin, OriginResponse } from '../../upstream/origin.js';

export function mayBecomePage(headers: Headers, target: string, { upstream }: Mount): boolean {
  return (
    isXml(headers) ||
    (upstream?.changesHtml === true && isHtml(headers)) ||
    (isGzipFile(headers) && isPackedDocument(target))
  );
}

/** How such an answer starts. The response that it returns still has the whole body. */
export async function startOf(
  response: OriginResponse,
  origin: Origin,
): Promise<[Prolog | undefined, OriginResponse]> {
  return isHtml(response.headers)
    ? [HTML_PROLOG, response]
    : origin.inTime(response.body, () => peekProlog(response));
}
