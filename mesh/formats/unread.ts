// Well-known formats that we do not read, so that a refusal can name them and say what to export.
import { MeshError, quote } from '../errors.js';
import { extensionOf, type MeshFile, piecesOf } from '../io/files.js';
import { withoutGzip } from '../io/gzip.js';
import { asBuffer } from '../io/text.js';
import { detectFormat, detectScan } from './detect.js';

interface UnreadFormat {
  /** This completes "The file is …". */
  kind: string;
  extensions: string;
  advice: string;
  /** This is matched against the start of a file, as Latin-1 with its zero bytes left out. */
  signature?: RegExp;
  /** Many programs save Microsoft's compound files, which only the names of streams tell apart. */
  stream?: string;
}

const HEAD_BYTES = 4096;
const MAX_OPENED = 8;

const FROM_CAD = 'Export it from a CAD program as 3MF, STL or OBJ';
const FROM_BIM = 'Export it as IFC';
const FROM_SCANNER = 'Export it as E57 or LAS';
const FROM_EDITOR = 'Export it as glTF, FBX or OBJ';
const REPACK = 'Unpack it, and send the model itself or a zip';

// prettier-ignore
const unreadFormats: UnreadFormat[] = [
  { kind: 'a STEP model', extensions: '.step .stp .stpz .p21', advice: FROM_CAD, signature: /^\W*ISO-10303-21;[^]*FILE_SCHEMA[\s(]*'(?!IFC)\w/i },
  { kind: 'an IGES model', extensions: '.iges .igs', advice: FROM_CAD, signature: /^.{72}S[ 0]{6}1\r?\n/ },
  { kind: 'a SolidWorks model', extensions: '.sldprt .sldasm', advice: FROM_CAD },
  { kind: 'an Inventor model', extensions: '.ipt .iam', advice: FROM_CAD },
  { kind: 'a CATIA model', extensions: '.catpart .catproduct .3dxml', advice: FROM_CAD, signature: /^V5_CFV2/ },
  { kind: 'a Fusion model', extensions: '.f3d .f3z', advice: FROM_CAD },
  { kind: 'a FreeCAD model', extensions: '.fcstd', advice: FROM_CAD },
  { kind: 'a Parasolid model', extensions: '.x_t .x_b', advice: FROM_CAD },
  { kind: 'an ACIS model', extensions: '.sat .sab', advice: FROM_CAD },
  { kind: 'a JT model', extensions: '.jt', advice: FROM_CAD },
  { kind: 'a Rhino model', extensions: '.3dm', advice: FROM_EDITOR, signature: /^3D Geometry File Format / },
  { kind: 'a SketchUp model', extensions: '.skp .skb', advice: 'Export it as COLLADA, glTF or IFC', signature: /^\xff\xfe\xff.SketchUp Model/ },
  { kind: 'a Revit model', extensions: '.rvt .rfa .rte', advice: 'Export it as IFC or FBX', stream: 'BasicFileInfo' },
  { kind: 'an Archicad project', extensions: '.pln .pla', advice: FROM_BIM },
  { kind: 'a Vectorworks model', extensions: '.vwx', advice: FROM_BIM },
  { kind: 'a MicroStation DGN drawing', extensions: '.dgn', advice: 'Export it as IFC, FBX or OBJ', stream: 'Dgn~H' },
  { kind: 'an ifcXML model', extensions: '.ifcxml', advice: 'Export it as plain IFC (.ifc)', signature: /^\W*<[^]*<(\w+:)?(ifcXML|iso_10303_28)[\s>]/ },
  { kind: 'a Navisworks model', extensions: '.nwd .nwc .nwf', advice: 'Export it as FBX' },
  { kind: 'an AutoCAD DWG drawing', extensions: '.dwg', advice: 'Export its solids as STL, or the whole as FBX or IFC', signature: /^AC10[0-3]\d(?![ -~]{4})/ },
  { kind: 'an AutoCAD DXF drawing', extensions: '.dxf', advice: 'Export its solids as STL, or the whole as FBX or IFC', signature: /^AutoCAD Binary DXF|^\s*(999\r?\n.*\s+)?0\s+SECTION\s+2\s/ },
  { kind: 'a ReCap project or scan', extensions: '.rcp .rcs', advice: 'Export it as E57 or PTS' },
  { kind: 'a FARO scan', extensions: '.fls .fws .lsproj', advice: FROM_SCANNER },
  { kind: 'a Leica scan', extensions: '.lgs .lgsx .ptg .ptx', advice: FROM_SCANNER },
  { kind: 'a PCD point cloud', extensions: '.pcd', advice: 'Export it as PLY', signature: /^# \.PCD v/ },
  { kind: 'a Blender project', extensions: '.blend', advice: FROM_EDITOR, signature: /^BLENDER([-_]|17-01)[vV]\d{3}/ },
  { kind: 'a 3ds Max scene', extensions: '.max .3ds', advice: FROM_EDITOR },
  { kind: 'a Maya scene', extensions: '.ma .mb', advice: FROM_EDITOR, signature: /^\/\/Maya ASCII/ },
  { kind: 'a Cinema 4D scene', extensions: '.c4d', advice: FROM_EDITOR },
  { kind: 'a USD layer', extensions: '.usd .usda .usdc', advice: FROM_EDITOR, signature: /^#usda |^PXR-USDC/ },
  { kind: 'a VRML or X3D scene', extensions: '.wrl .wrz .x3d', advice: FROM_EDITOR, signature: /^#VRML V/ },
  { kind: 'a RAR archive', extensions: '.rar', advice: REPACK, signature: /^Rar!\W{2}/ },
  { kind: 'a 7-Zip archive', extensions: '.7z', advice: REPACK, signature: /^7z\xbc\xaf'/ },
  { kind: 'a tar archive', extensions: '.tar .tgz', advice: REPACK },
];

/**
 * Returns the end of a sentence about a file, such as `is a Revit model, which we do not read.
 * Export it as IFC or FBX`. The bytes count before the name. They may be only the start of the
 * file, or empty.
 */
export function describeUnread(name: string, bytes: Uint8Array): string | undefined {
  const head = asBuffer(bytes).toString('latin1', 0, HEAD_BYTES).replaceAll('\0', '');
  const isCompound = head.startsWith('\xd0\xcf\x11\xe0');
  const extension = extensionOf(withoutGzip(name));
  const byBytes = unreadFormats.find(({ signature, stream }) =>
    stream ? isCompound && asBuffer(bytes).includes(stream, 0, 'utf16le') : signature?.test(head),
  );
  const found =
    byBytes ?? unreadFormats.find(({ extensions }) => extensions.split(' ').includes(extension));
  // Lines of numbers pass for XYZ, though in PTX some are the pose of the scanner.
  if (!found || (detectFormat(bytes) ?? 'XYZ') !== 'XYZ') return undefined;
  return `is ${found.kind}, which we do not read. ${found.advice}`;
}

/** A scan may be too large to load, so only its start is looked at. */
export function refuseUnread(file: MeshFile): void {
  const { name } = file;
  const bytes = detectScan(file) ? piecesOf(file).read(0, HEAD_BYTES) : file.bytes;
  const problem = describeUnread(name, bytes);
  if (problem) throw new MeshError('UNKNOWN_FORMAT', `The file ${quote(name)} ${problem}.`);
}

/** Looks at the names of an archive's files, and then into the first few. */
export function refuseUnreadAmong(entries: MeshFile[]): void {
  for (const { name } of entries) refuseUnread({ name, bytes: new Uint8Array() });
  entries.slice(0, MAX_OPENED).forEach(refuseUnread);
}
