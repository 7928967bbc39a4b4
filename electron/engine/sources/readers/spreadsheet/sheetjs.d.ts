import type { ParsingOptions, WorkBook } from '@e965/xlsx';

declare module '@e965/xlsx' {
  /** Exported by the package, but missing from its types. It reads an archive that is already unpacked. */
  export function parse_zip(
    archive: { FullPaths: string[]; FileIndex: { name: string; type: 2; content: Buffer }[] },
    options: ParsingOptions,
  ): WorkBook;
}
