// The sets whose properties are arguments of the record, named by the schema and not by the file.

const FRAME = 'OperationType PanelPosition FrameDepth:m FrameThickness:m';

/** Lists each class's arguments from the fifth on. `:m` marks a length, and `-` is no property. */
const LAYOUTS = {
  IfcDoorLiningProperties: `LiningDepth:m LiningThickness:m ThresholdDepth:m ThresholdThickness:m
    TransomThickness:m TransomOffset:m LiningOffset:m ThresholdOffset:m CasingThickness:m
    CasingDepth:m - LiningToPanelOffsetX:m LiningToPanelOffsetY:m`,
  IfcDoorPanelProperties: 'PanelDepth:m PanelOperation PanelWidth PanelPosition',
  IfcWindowLiningProperties: `LiningDepth:m LiningThickness:m TransomThickness:m MullionThickness:m
    FirstTransomOffset SecondTransomOffset FirstMullionOffset SecondMullionOffset - LiningOffset:m
    LiningToPanelOffsetX:m LiningToPanelOffsetY:m`,
  IfcWindowPanelProperties: FRAME,
  IfcPermeableCoveringProperties: FRAME,
};

export interface Attribute {
  name: string;
  position: number;
  kind?: 'LENGTH';
}

export const predefinedSets = new Map<string, Attribute[]>(
  Object.entries(LAYOUTS).map(([type, layout]) => [
    type,
    layout.split(/\s+/).flatMap((entry, at): Attribute[] => {
      const [name, unit] = entry.split(':');
      return name === '-' ? [] : [{ name, position: 4 + at, kind: unit ? 'LENGTH' : undefined }];
    }),
  ]),
);
