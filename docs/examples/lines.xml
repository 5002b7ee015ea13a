<?xml version="1.0" encoding="UTF-8"?>
<!-- Three lines of a sample page, as a line segmenter gives them: polygons and baselines, but no words. -->
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
  <Metadata>
    <Creator>example</Creator>
    <Created>2026-01-01T00:00:00</Created>
    <LastChange>2026-01-01T00:00:00</LastChange>
  </Metadata>
  <Page imageFilename="000001.png" imageWidth="1608" imageHeight="1994">
    <TextRegion id="r1">
      <Coords points="100,265 1410,265 1410,1810 100,1810"/>
      <TextLine id="l1" custom="readingOrder {index:0;}">
        <Coords points="105,272 700,268 1345,272 1345,332 700,335 105,330"/>
        <Baseline points="112,316 1340,316"/>
      </TextLine>
      <TextLine id="l2" custom="readingOrder {index:1;}">
        <Coords points="105,680 1305,682 1305,738 700,740 105,732"/>
        <Baseline points="112,724 1300,724"/>
      </TextLine>
      <TextLine id="l3" custom="readingOrder {index:2;}">
        <Coords points="105,1748 1400,1738 1400,1800 1100,1808 105,1802"/>
        <Baseline points="112,1787 1395,1787"/>
      </TextLine>
    </TextRegion>
  </Page>
</PcGts>
