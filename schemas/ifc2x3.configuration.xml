<!-- The XML of IFC2X3 has an element for every value. -->
<configuration>
  <oldLayout namespace="http://www.iai-tech.org/ifcXML/IFC2x3/FINAL"/>
</configuration>
