<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record: neither this book nor its library exists. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="aldersey_47">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Aldersey MS 47</title>
      </titleStmt>
      <publicationStmt>
        <publisher>Aldersey College Library</publisher>
      </publicationStmt>
      <sourceDesc>
        <msDesc xml:lang="en">
          <msIdentifier>
            <settlement key="place_chester">Chester</settlement>
            <repository>Aldersey College Library</repository>
            <idno type="shelfmark">Aldersey MS 47</idno>
          </msIdentifier>
          <head>Book of Hours, use of Paris</head>
          <msContents>
            <textLang mainLang="la" otherLangs="fr">Latin and French</textLang>
            <msItem n="1">
              <locus from="1r" to="12v">(fols. 1r–12v)</locus>
              <title type="desc">Calendar</title>
              <textLang mainLang="fr">French</textLang>
            </msItem>
            <msItem n="2">
              <locus from="13r" to="92v">(fols. 13r–92v)</locus>
              <title key="work_hours">Hours of the Virgin</title>
              <textLang mainLang="la">Latin</textLang>
              <msItem n="2.1">
                <locus from="13r" to="36v">(fols. 13r–36v)</locus>
                <title type="desc">Matins</title>
                <incipit>Domine labia mea aperies</incipit>
              </msItem>
              <msItem n="2.2">
                <locus from="37r" to="92v">(fols. 37r–92v)</locus>
                <title type="desc">Lauds to Compline</title>
                <incipit>Deus in adiutorium meum intende</incipit>
              </msItem>
            </msItem>
            <msItem n="3">
              <locus from="93r" to="108v">(fols. 93r–108v)</locus>
              <title>Penitential Psalms</title>
              <incipit>Domine ne in furore tuo arguas me</incipit>
              <textLang mainLang="la">Latin</textLang>
            </msItem>
          </msContents>
          <physDesc>
            <objectDesc form="codex">
              <supportDesc material="perg">
                <support>Parchment.</support>
                <extent>ii + 108 + ii leaves
                  <dimensions type="leaf" unit="mm"><height>178</height><width>126</width></dimensions>
                </extent>
                <collation>1<hi rend="superscript">12</hi>, 2–13<hi rend="superscript">8</hi></collation>
              </supportDesc>
              <layoutDesc>
                <layout columns="1" writtenLines="15">One column of 15 lines, ruled in red ink.
                  <dimensions type="written" unit="mm"><height>98</height><width>64</width></dimensions>
                </layout>
              </layoutDesc>
            </objectDesc>
            <handDesc hands="1">
              <handNote script="textualis">Gothic textualis.</handNote>
            </handDesc>
            <decoDesc>
              <decoNote type="miniature">Nine miniatures with ivy-leaf borders; the Annunciation is on <locus from="13r" to="13r">fol. 13r</locus>.</decoNote>
            </decoDesc>
          </physDesc>
          <history>
            <origin>
              <origPlace key="place_paris">Paris</origPlace>,
              <origDate notBefore="1410" notAfter="1420">c. 1410–1420</origDate>
            </origin>
            <provenance notBefore="1620" notAfter="1655"><persName key="person_harcott" role="fmo">Sir Giles Harcott</persName>: his bookplate,
              with the arms <heraldry>gules, a chevron between three escallops argent</heraldry>.</provenance>
            <acquisition when="1902">Bought from <orgName role="bsl">Marlow and Finch</orgName> in 1902.</acquisition>
          </history>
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
