<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record: neither this book nor its library exists. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="aldersey_31">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Aldersey MS 31</title>
      </titleStmt>
      <publicationStmt>
        <publisher>Aldersey College Library</publisher>
      </publicationStmt>
      <sourceDesc>
        <msDesc xml:lang="en">
          <msIdentifier>
            <settlement key="place_chester">Chester</settlement>
            <repository>Aldersey College Library</repository>
            <idno type="shelfmark">Aldersey MS 31</idno>
          </msIdentifier>
          <head>Augustine and Cicero: two books bound as one</head>
          <physDesc>
            <objectDesc form="codex">
              <supportDesc material="mixed">
                <support>Parchment and paper.</support>
                <extent>i + 103 + i leaves</extent>
              </supportDesc>
            </objectDesc>
            <bindingDesc>
              <binding notBefore="1601" notAfter="1700"><p>Calf over pasteboard, 17th century. On both covers, stamped in gilt, the arms of
                <persName key="person_harcott">Sir Giles Harcott</persName>: <heraldry>gules, a chevron between three escallops argent</heraldry>.</p></binding>
            </bindingDesc>
          </physDesc>
          <history>
            <provenance notBefore="1620" notAfter="1655">Bound together for <persName key="person_harcott" role="fmo">Sir Giles Harcott</persName>.</provenance>
            <provenance when="1790">Bought by <persName key="person_thrale" role="fmo">Edmund Thrale</persName> in 1790.</provenance>
            <acquisition when="1821">Given by <persName key="person_wyke" role="dnr">Harriet Wyke</persName> in 1821.</acquisition>
          </history>
          <msPart n="1">
            <msIdentifier>
              <altIdentifier type="partial"><idno type="part">Aldersey MS 31, part 1</idno></altIdentifier>
            </msIdentifier>
            <msContents>
              <textLang mainLang="la">Latin</textLang>
              <msItem n="1">
                <locus from="1r" to="40v">(fols. 1r–40v)</locus>
                <author key="person_augustine">Augustine</author>
                <title key="work_enchiridion">Enchiridion</title>
                <incipit>Dici non potest, dilectissime fili Laurenti</incipit>
              </msItem>
              <msItem n="2">
                <locus from="41r" to="63v">(fols. 41r–63v)</locus>
                <author key="person_augustine">Augustine</author>
                <title key="work_soliloquia">Soliloquia</title>
                <incipit>Volventi mihi multa ac varia mecum diu</incipit>
              </msItem>
            </msContents>
            <physDesc>
              <objectDesc form="codex">
                <supportDesc material="perg">
                  <support>Parchment.</support>
                  <extent>63 leaves
                    <dimensions type="leaf" unit="mm"><height>240</height><width>165</width></dimensions>
                  </extent>
                  <collation>1–7<hi rend="superscript">8</hi>, 8<hi rend="superscript">8</hi> (wants 8)</collation>
                </supportDesc>
                <layoutDesc>
                  <layout columns="2" writtenLines="30">Two columns of 30 lines, ruled in plummet.</layout>
                </layoutDesc>
              </objectDesc>
              <handDesc hands="1">
                <handNote script="protogothic">Protogothic book hand.</handNote>
              </handDesc>
            </physDesc>
            <history>
              <origin>
                <origPlace key="place_england">England</origPlace>,
                <origDate notBefore="1151" notAfter="1175">12th century, third quarter</origDate>
              </origin>
            </history>
          </msPart>
          <msPart n="2">
            <msIdentifier>
              <altIdentifier type="partial"><idno type="part">Aldersey MS 31, part 2</idno></altIdentifier>
            </msIdentifier>
            <msContents>
              <msItem n="1">
                <locus from="64r" to="102r">(fols. 64r–102r)</locus>
                <author key="person_cicero">Cicero</author>
                <title key="work_amicitia">De amicitia</title>
                <incipit>Quintus Mucius augur multa narrare</incipit>
                <textLang mainLang="la">Latin</textLang>
              </msItem>
            </msContents>
            <physDesc>
              <objectDesc form="codex">
                <supportDesc material="chart">
                  <support>Paper. <watermark>Watermark: a hat, similar to Briquet 3387.</watermark></support>
                  <extent>40 leaves
                    <dimensions type="leaf" unit="mm"><height>240</height><width>165</width></dimensions>
                  </extent>
                  <collation>1–4<hi rend="superscript">10</hi></collation>
                </supportDesc>
              </objectDesc>
              <handDesc hands="1">
                <handNote>Humanistic cursive.</handNote>
              </handDesc>
            </physDesc>
            <history>
              <origin><origPlace key="place_italy">Italy</origPlace>, <origDate>s. xv<hi rend="superscript">2</hi></origDate></origin>
            </history>
          </msPart>
        </msDesc>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p/>
    </body>
  </text>
</TEI>
