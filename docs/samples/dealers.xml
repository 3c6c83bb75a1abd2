<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented books, libraries and sales. Only the authors, Phillipps, Douce, Voynich and Sotheby's are real names. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Books that have been through the trade</title></titleStmt>
      <publicationStmt><publisher>Ottery Institute</publisher></publicationStmt>
      <sourceDesc>
        <msDesc xml:id="ottery_1">
          <msIdentifier>
            <country>England</country><settlement>Bristol</settlement>
            <repository>Ottery Institute</repository><idno>Ottery MS 1</idno>
          </msIdentifier>
          <msContents><msItem><title>Bible</title><textLang mainLang="la">Latin</textLang></msItem></msContents>
          <physDesc><decoDesc><decoNote type="histInit">Historiated initials on gold grounds.</decoNote></decoDesc></physDesc>
          <history>
            <origin><origPlace>Bruges</origPlace>, <origDate notBefore="1250" notAfter="1275">1250–1275</origDate>.</origin>
            <provenance>Bought by <persName key="person_3">Gaspard de Rouvray</persName> in 1642.</provenance>
            <provenance><persName key="person_1" role="fmo">Sir Thomas Phillipps</persName>, MS 40001; his sale, Sotheby's,
              6 June 1910, lot 9, bought by <persName key="person_2">Wilfrid Voynich</persName> for £20.</provenance>
            <acquisition>Bought from <persName key="person_2">Wilfrid Voynich</persName> in 1912.</acquisition>
          </history>
        </msDesc>
        <msDesc xml:id="ottery_2">
          <msIdentifier>
            <country>England</country><settlement>Bristol</settlement>
            <repository>Ottery Institute</repository><idno>Ottery MS Douce 2</idno>
          </msIdentifier>
          <msContents><msItem><title>Book of Hours</title><textLang mainLang="la">Latin</textLang></msItem></msContents>
          <physDesc>
            <objectDesc form="codex"><supportDesc material="perg"><extent>140 leaves</extent></supportDesc></objectDesc>
            <decoDesc><decoNote type="miniature">Six miniatures, with gold borders.</decoNote></decoDesc>
          </physDesc>
          <history>
            <origin><origPlace>London</origPlace>, <origDate notBefore="1420" notAfter="1440">1420–1440</origDate>.</origin>
            <acquisition>Bequeathed by <persName key="person_4">Francis Douce</persName> in 1834.</acquisition>
          </history>
        </msDesc>
        <msDesc xml:id="ottery_3">
          <msIdentifier>
            <country>England</country><settlement>Bristol</settlement>
            <repository>Ottery Institute</repository><idno>Ottery MS 3</idno>
          </msIdentifier>
          <msContents>
            <msItem>
              <author key="person_5">Boethius</author><title>De consolatione philosophiae</title>
              <editor key="person_6" role="trl">Jean de Meun</editor><textLang mainLang="fro">Old French</textLang>
            </msItem>
          </msContents>
          <physDesc><decoDesc><decoNote type="miniature">A miniature of Fortune's wheel.</decoNote></decoDesc></physDesc>
          <history>
            <origin><origPlace>Paris</origPlace>, <origDate notBefore="1300" notAfter="1320">1300–1320</origDate>.</origin>
            <provenance>Bought by <persName key="person_3">Gaspard de Rouvray</persName> in 1650.</provenance>
          </history>
        </msDesc>
        <msDesc xml:id="tarrant_1">
          <msIdentifier>
            <settlement>Chicago</settlement><repository>Tarrant Library</repository><idno>Tarrant MS 1</idno>
          </msIdentifier>
          <msContents>
            <msItem>
              <author key="person_7">Raymundus Lullus</author><title>Libro del gentil</title>
              <textLang mainLang="es">Spanish</textLang>
            </msItem>
          </msContents>
          <physDesc><handDesc><handNote>Gothic rotunda.</handNote></handDesc></physDesc>
          <history>
            <origin><origPlace>Toledo, Castile</origPlace>, <origDate when="1390">1390</origDate>, for the
              <orgName role="pat">Priory of Valdecierzo</orgName>.</origin>
            <provenance>Bought by <persName key="person_1">Sir Thomas Phillipps</persName> in 1836; his sale, Sotheby's,
              6 June 1910, lot 10, bought by <persName key="person_2">Wilfrid Voynich</persName> for £8.</provenance>
            <provenance>Sold by <persName key="person_2">Wilfrid Voynich</persName> to
              <persName key="person_9">Cora Tarrant</persName> in 1916.</provenance>
            <acquisition>Given by <persName key="person_9">Cora Tarrant</persName> in 1931.</acquisition>
          </history>
        </msDesc>
        <msDesc xml:id="untraced_1">
          <msIdentifier><msName>The Selwood Llull</msName></msIdentifier>
          <msContents>
            <msItem><author key="person_7">Ramon Llull</author><title>Ars brevis</title></msItem>
            <msItem><author key="person_8">Albertus Magnus</author><title>De mineralibus</title></msItem>
          </msContents>
          <history>
            <origin><origPlace>Milan</origPlace>, <origDate when="1460">1460</origDate>.</origin>
            <provenance>Sold at Sotheby's, 3 March 1862, lot 114.</provenance>
          </history>
        </msDesc>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text><body><p/></body></text>
</TEI>
