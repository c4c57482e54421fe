import type { Config } from 'vega-lite';

export const BLUE = '#0072b2';
export const INK = '#1c2733';
export const MUTED = '#566372';

/** By the share of a desktop's page that a chart takes. A phone can show either whole. */
export const CHART_WIDTHS = { half: 440, third: 330 } as const;

export const theme: Config = {
  font: 'Helvetica, Arial, sans-serif',
  background: 'transparent',
  padding: 4,
  view: { stroke: null },
  // Okabe and Ito's colours, which stay apart under each kind of colour blindness.
  range: { category: [BLUE, '#e69f00', '#009e73', '#d55e00', '#cc79a7', '#56b4e9', '#333333', '#999999'] },
  mark: { color: BLUE },
  scale: { barBandPaddingInner: 0.24 },
  line: { strokeWidth: 2, strokeJoin: 'round' },
  text: { fontSize: 11.5, color: INK },
  axis: {
    labelFontSize: 12,
    labelColor: MUTED,
    labelLimit: 175,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    titleColor: INK,
    titlePadding: 8,
    titleLimit: 400,
    gridColor: '#e8ecf0',
    domainColor: '#b4bdc7',
    tickColor: '#b4bdc7',
  },
  axisDiscrete: { ticks: false, labelPadding: 6, labelColor: INK },
  axisQuantitative: {
    domain: false,
    ticks: false,
    labelPadding: 6,
    tickCount: 5,
    labelSeparation: 6,
    labelFlush: false,
  },
  // Keeps its first label clear of the other axis's lowest, in Arial too.
  axisXQuantitative: { labelPadding: 9 },
  legend: {
    orient: 'top',
    direction: 'horizontal',
    columns: 3,
    offset: 8,
    labelFontSize: 12,
    labelColor: INK,
    labelLimit: 110,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    titleColor: MUTED,
    symbolOpacity: 1,
    gradientThickness: 8,
  },
};
