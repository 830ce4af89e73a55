/** `mallopt`'s setting for the size from which a block is allocated with mmap. */
const M_MMAP_THRESHOLD = -3;
/** Its setting for the amount of free heap above which memory goes back to the system. */
const M_TRIM_THRESHOLD = -1;
/** glibc's initial value for both. */
const THRESHOLD_BYTES = 128 * 1024;

/**
 * Makes glibc give large freed blocks back to the system. By default it raises both thresholds after the first such
 * block is freed, and from then on each thread keeps the memory of the largest catalog that it has parsed.
 */
export async function releaseLargeBlocks(): Promise<void> {
  if (process.platform !== 'linux' || process.env.MALLOC_MMAP_THRESHOLD_) return;
  try {
    const { default: koffi } = await import('koffi');
    const mallopt = koffi.load('libc.so.6').func('int mallopt(int, int)');
    for (const parameter of [M_MMAP_THRESHOLD, M_TRIM_THRESHOLD]) mallopt(parameter, THRESHOLD_BYTES);
  } catch {
    // koffi is optional, and another C library, such as Alpine's, has no such threshold to fix.
  }
}
