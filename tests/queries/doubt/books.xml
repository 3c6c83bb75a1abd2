<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented. MS 1 is certain of everything that MS 2 doubts. -->
<teiCorpus xmlns="http://www.tei-c.org/ns/1.0">
  <TEI><teiHeader><fileDesc><sourceDesc><msDesc xml:id="sure">
    <msIdentifier><settlement>Dunwich</settlement><repository>Dunwich Library</repository><idno>MS 1</idno></msIdentifier>
    <msContents>
      <msItem>
        <author key="p1">Ulric</author><title key="w1">De pace</title><incipit>Pax est tranquillitas</incipit>
        <editor key="p2" role="trl">Odo</editor>
      </msItem>
      <msItem><author key="p5">Wace</author><title key="w2">De bello</title></msItem>
    </msContents>
    <physDesc>
      <objectDesc><supportDesc material="perg"><extent>80 leaves</extent><collation>1–10(8)</collation></supportDesc></objectDesc>
      <handDesc><handNote>Written by <persName key="p3" role="scr">Hugo</persName>.</handNote></handDesc>
      <decoDesc><decoNote type="miniature">Miniatures.</decoNote></decoDesc>
    </physDesc>
    <history>
      <origin><origDate when="1450">1450</origDate> <origPlace><country key="pl1">Italy</country></origPlace></origin>
      <provenance when="1600">Bought by <persName key="p6" role="fmo">Emma</persName>.</provenance>
      <provenance>Given by <persName key="p4" role="dnr">Maud</persName>.</provenance>
    </history>
  </msDesc></sourceDesc></fileDesc></teiHeader></TEI>
  <TEI><teiHeader><fileDesc><sourceDesc><msDesc xml:id="doubted">
    <msIdentifier><settlement>Dunwich</settlement><repository>Dunwich Library</repository><idno>MS 2</idno></msIdentifier>
    <msContents>
      <msItem>
        <author key="p1">Ulric (?)</author><title key="w1">De pace</title><incipit>Pax est tranquillitas</incipit>
        <editor key="p2" role="trl" cert="low">Odo</editor>
      </msItem>
      <msItem><author key="p5">Wace</author><title key="w2">De bello</title></msItem>
    </msContents>
    <physDesc>
      <objectDesc><supportDesc material="perg"><extent>80 leaves</extent><collation>1–10(8)</collation></supportDesc></objectDesc>
      <handDesc><handNote>Attributed to <persName key="p3" role="scr">Hugo</persName>.</handNote></handDesc>
      <decoDesc><decoNote type="miniature">Miniatures.</decoNote></decoDesc>
    </physDesc>
    <history>
      <origin><origDate when="1450">1450?</origDate> <origPlace cert="low"><country key="pl1">Italy</country></origPlace></origin>
      <provenance when="1600">Perhaps bought by <persName key="p6" role="fmo">Emma</persName>.</provenance>
      <provenance>Given by <persName key="p4" role="dnr">Maud</persName> (?).</provenance>
    </history>
  </msDesc></sourceDesc></fileDesc></teiHeader></TEI>
</teiCorpus>
