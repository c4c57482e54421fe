// The report's script. The build bundles it, and every report holds the bundle.
import { startLineage } from './lineage.js';
import { startNavigation } from './navigation.js';
import { startPicker } from './picker.js';
import { startTable } from './tables.js';

startNavigation();
document.querySelectorAll('table').forEach(startTable);
document.querySelectorAll('.picker').forEach(startPicker);
document.querySelectorAll<HTMLElement>('.explorer').forEach(startLineage);

// A mark's description for screen readers is its tooltip too.
document.addEventListener('pointerover', ({ target }) => {
  if (!(target instanceof SVGPathElement) || !target.ariaLabel || target.firstChild) return;
  target.appendChild(document.createElementNS(target.namespaceURI, 'title')).textContent = target.ariaLabel;
});
