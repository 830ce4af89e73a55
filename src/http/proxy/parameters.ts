const PAGE_PARAMETERS = ['profile', 'raw', 'start', 'end', 'item', 'q'];
const IMAGE_PARAMETERS = ['profile', 'depth'];
const IMAGE_PATH = /^[^?]*\.(jpe?g|png|gif|webp|tiff?|avif)(\?|$)/i;

/** The query parameters that are Trifold's at a target, if it turns out to be a document or an image. */
export function ourParameters(target: string, originParams: string[]): string[] {
  const names = IMAGE_PATH.test(target) ? IMAGE_PARAMETERS : PAGE_PARAMETERS;
  return names.filter((name) => !originParams.includes(name));
}
