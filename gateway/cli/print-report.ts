import { quote } from '../../mesh/errors.js';
import { formats } from '../../mesh/files.js';
import type * as reports from '../../mesh/index.js';
import { printable } from './printable.js';

/** The text report shows at most this many rows of each kind. */
export const LIST_LIMIT = 40;

export const count = (amount: number, one: string, many = `${one}s`): string =>
  `${amount.toLocaleString('en-US')} ${amount === 1 ? one : many}`;
const some = (amount: number, one: string, many?: string): string =>
  amount > 0 ? count(amount, one, many) : '';
const round = (value: number): string =>
  String(Math.abs(value) >= 1000 ? +value.toFixed(3) : +(+value.toFixed(12)).toPrecision(6));
const vector = (parts: readonly number[]): string => `(${parts.map(round).join(', ')})`;
const named = (name: string): string => (name ? quote(name) : '(unnamed)');
const list = (...parts: (string | false | null)[]): string => parts.filter(Boolean).join(', ');

/**
 * Formats a report as text for a terminal. Names from the file are quoted, and lose their control
 * codes. A `preface` goes between the summary and the lists.
 */
export function printReport(report: reports.MeshReport, preface = ''): string {
  const { validation, missingCompanions } = report;
  return [
    printSummary(report),
    preface,
    section('Nodes', report.nodes.map(printNode), report.nodeCount),
    section('Meshes', report.meshes.map(printMesh), report.meshCount),
    section('Materials', report.materials.map(printMaterial), report.materialCount),
    section('Textures', report.textures.map(printTexture), report.textureCount),
    section('Animations', report.animations.map(printClip), report.animationCount),
    section('Missing companions', missingCompanions.map(quote), missingCompanions.length),
    validation && printValidation(validation),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function printSummary(report: reports.MeshReport): string {
  const { bounds, volume, unitless } = report;
  const unit = (power: string): string => (unitless ? '' : ` m${power}`);
  const problems = list(
    some(report.openEdgeCount, 'open edge'),
    some(report.nonManifoldEdgeCount, 'non-manifold edge'),
    some(report.flippedEdgeCount, 'flipped edge'),
  );
  const rows = {
    Format: formats[report.format].label + (unitless ? ', with no unit or up axis' : ''),
    Geometry: printCounts(report),
    Size: bounds && bounds.max.map((it, i) => round(it - bounds.min[i])).join(' × ') + unit(''),
    Bounds: bounds && `${vector(bounds.min)} to ${vector(bounds.max)}`,
    Area: report.polygonCount > 0 && round(report.surfaceArea) + unit('²'),
    Volume: volume !== null && round(volume) + unit('³'),
    Watertight: report.watertight ? 'yes' : problems ? `no: ${problems}` : 'no',
    'Zero area': some(report.zeroAreaCount, 'polygon'),
  };
  return Object.entries(rows)
    .flatMap(([label, text]) => (text ? label.padEnd(12) + text : []))
    .join('\n');
}

export function section(title: string, rows: string[], total: number, limit = LIST_LIMIT): string {
  if (total === 0) return '';
  const shown = rows.slice(0, limit);
  if (total > shown.length) shown.push(`and ${total - shown.length} more; --json lists them`);
  return [title, ...shown].join('\n  ');
}

function printCounts(counts: reports.ShapeCounts): string {
  return list(
    some(counts.triangleCount, 'triangle'),
    counts.polygonCount !== counts.triangleCount && count(counts.polygonCount, 'polygon'),
    some(counts.lineCount, 'line'),
    some(counts.pointCount, 'point'),
    some(counts.edgeCount, 'edge'),
    count(counts.vertexCount, 'vertex', 'vertices'),
  );
}

function printNode(node: reports.NodeReport): string {
  const { translation, rotation, scale } = node.local;
  const unless = (label: string, parts: number[], usual: string): string =>
    vector(parts) === usual ? '' : `${label} ${vector(parts)}`;
  const details = list(
    ...node.meshIndices.slice(0, 8).map((index) => `mesh ${index}`),
    some(node.meshIndices.length - 8, 'more mesh', 'more meshes'),
    node.camera && `${node.camera} camera`,
    node.light && `${node.light} light`,
    some(node.jointCount, 'joint'),
    !node.visible && 'hidden',
    unless('at', translation, '(0, 0, 0)'),
    unless('rotation', rotation, '(0, 0, 0, 1)'),
    unless('scale', scale, '(1, 1, 1)'),
  );
  return `${'  '.repeat(node.depth)}${named(node.name)}${details && `: ${details}`}`;
}

function printMesh(mesh: reports.PartReport): string {
  const details = list(
    printCounts(mesh),
    mesh.instanceCount > 1 && count(mesh.instanceCount, 'instance'),
    some(mesh.morphTargets.length, 'morph target'),
  );
  const layers = mesh.layers.map(({ kind, name }) => (kind === 'other' ? named(name ?? '') : kind));
  return `${mesh.index} ${named(mesh.name)}: ${details}${layers.length > 0 ? `; ${list(...layers)}` : ''}`;
}

function printMaterial(material: reports.MaterialReport): string {
  const details = list(
    material.shading,
    `colour ${vector(material.baseColor.map((part) => +part.toFixed(3)))}`,
    material.opacity < 1 && `opacity ${round(material.opacity)}`,
    ...material.textures.map(({ slot, textureIndex }) => `${slot} texture ${textureIndex}`),
  );
  return `${material.index} ${named(material.name)}: ${details}`;
}

function printTexture(texture: reports.TextureReport): string {
  const { index, name, mediaType, width, height, size } = texture;
  const pixels = width !== null && `${width} × ${height}`;
  return `${index} ${named(name)}: ${list(mediaType, pixels, count(size, 'byte'))}`;
}

function printClip({ name, duration, nodeCount, properties }: reports.ClipReport): string {
  return `${named(name)}: ${round(duration)} s, ${list(...properties)} of ${count(nodeCount, 'node')}`;
}

function printValidation({ errorCount, warningCount, findings }: reports.Validation): string {
  const title = `Khronos validator: ${count(errorCount, 'error')}, ${count(warningCount, 'warning')}`;
  const rows = findings.map(({ severity, code, pointer, message }) =>
    printable(`${severity}: ${message} (${code}${pointer ? ` at ${pointer}` : ''})`),
  );
  return section(title, rows, rows.length) || title;
}
