/** `mallopt`'s parameter for the size from which a block gets its own memory mapping, and glibc's initial value for it. */
const M_MMAP_THRESHOLD = -3;
const THRESHOLD_BYTES = 128 * 1024;

/**
 * Makes glibc give large freed blocks back to the system. By default it raises its threshold after the first such
 * block is freed, and from then on each thread keeps the memory of the largest catalog that it has parsed.
 */
export async function releaseLargeBlocks(): Promise<void> {
  if (process.platform !== 'linux' || process.env.MALLOC_MMAP_THRESHOLD_) return;
  try {
    const { default: koffi } = await import('koffi');
    koffi.load('libc.so.6').func('int mallopt(int, int)')(M_MMAP_THRESHOLD, THRESHOLD_BYTES);
  } catch {
    // koffi is optional, and another C library, such as Alpine's, has no such threshold to fix.
  }
}
