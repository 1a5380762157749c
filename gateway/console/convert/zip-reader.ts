// Naming the parts that are used lets the bundler leave out the rest of the library.
export { BlobReader, BlobWriter, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
