<?xml version='1.0' encoding='UTF-8'?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">u1</controlfield>
    <controlfield tag="008">200101s1998    gw                  ger d</controlfield>
    <datafield ind1=" " ind2=" " tag="020">
      <subfield code="a">9783161484100</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="035">
      <subfield code="a">(NORD)100</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="100">
      <subfield code="a">Maalbeek, Roelof</subfield>
    </datafield>
    <datafield ind1="1" ind2="0" tag="245">
      <subfield code="a">Deiche und Dörfer</subfield>
      <subfield code="b">eine Geschichte der Marsch</subfield>
    </datafield>
    <datafield ind1=" " ind2="1" tag="264">
      <subfield code="a">Emden</subfield>
      <subfield code="b">Sielverlag</subfield>
      <subfield code="c">1998</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="300">
      <subfield code="a">312 S.</subfield>
    </datafield>
    <datafield ind1=" " ind2="4" tag="650">
      <subfield code="a">Küste</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="700">
      <subfield code="a">Tessin, Anna</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">u2</controlfield>
    <controlfield tag="008">200101s1998    gw      o           ger d</controlfield>
    <datafield ind1=" " ind2=" " tag="035">
      <subfield code="a">(NORD)200</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="100">
      <subfield code="a">Maalbeek, Roelof</subfield>
    </datafield>
    <datafield ind1="1" ind2="0" tag="245">
      <subfield code="a">Deiche und Dörfer</subfield>
      <subfield code="b">eine Geschichte der Marsch</subfield>
    </datafield>
    <datafield ind1=" " ind2="1" tag="264">
      <subfield code="a">Emden</subfield>
      <subfield code="b">Sielverlag</subfield>
      <subfield code="c">1998</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="300">
      <subfield code="a">1 Online-Ressource (312 S.)</subfield>
    </datafield>
    <datafield ind1=" " ind2="4" tag="650">
      <subfield code="a">Küste</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="700">
      <subfield code="a">Tessin, Anna</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">u3</controlfield>
    <controlfield tag="008">200101s1987    gw                  ger d</controlfield>
    <datafield ind1=" " ind2=" " tag="035">
      <subfield code="a">(WEST)300</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="100">
      <subfield code="a">Wielakker, Maria</subfield>
    </datafield>
    <datafield ind1="1" ind2="0" tag="245">
      <subfield code="a">Urkundenbuch der Insel Ens</subfield>
      <subfield code="n">Band 1</subfield>
    </datafield>
    <datafield ind1=" " ind2="1" tag="264">
      <subfield code="a">Kampen</subfield>
      <subfield code="b">Stadsarchief</subfield>
      <subfield code="c">1987</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="300">
      <subfield code="a">410 S.</subfield>
    </datafield>
    <datafield ind1=" " ind2="4" tag="650">
      <subfield code="a">Küste</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nam a2200000 c 4500</leader>
    <controlfield tag="001">u4</controlfield>
    <controlfield tag="008">200101s1975    gw                  ger d</controlfield>
    <datafield ind1=" " ind2=" " tag="035">
      <subfield code="a">(WEST)400</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="100">
      <subfield code="a">Velderhof, Johann</subfield>
    </datafield>
    <datafield ind1="1" ind2="0" tag="245">
      <subfield code="a">Torfschiffe auf der Zuiderzee</subfield>
    </datafield>
    <datafield ind1=" " ind2="1" tag="264">
      <subfield code="a">Zwolle</subfield>
      <subfield code="b">Boeier</subfield>
      <subfield code="c">1975</subfield>
    </datafield>
    <datafield ind1=" " ind2=" " tag="300">
      <subfield code="a">128 S.</subfield>
    </datafield>
    <datafield ind1=" " ind2="4" tag="650">
      <subfield code="a">Küste</subfield>
    </datafield>
    <datafield ind1="1" ind2=" " tag="700">
      <subfield code="a">Leyh, Heinrich</subfield>
    </datafield>
  </record>
</collection>