<!-- Where the XML of IFC4 departs from the default layout. -->
<configuration>
  <schema targetNamespace="http://www.buildingsmart-tech.org/ifc/IFC4/Add2TC1">
    <namespace prefix="ifc" alias="http://www.buildingsmart-tech.org/ifc/IFC4/Add2TC1"/>
  </schema>
  <alsoRead namespace="http://www.buildingsmart-tech.org/ifcXML/MVD4/IFC"/>
  <uosElement name="ifcXML"/>
  <type select="IfcStrippedOptional" keep="false"/>
  <entity select="IfcClassification">
    <inverse select="HasReferences" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcClassificationReference">
    <attribute select="ReferencedSource" keep="false"/>
    <inverse select="HasReferences" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcContext">
    <inverse select="IsDefinedBy" exp-attribute="double-tag"/>
    <inverse select="Declares" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcCoordinateOperation">
    <attribute select="SourceCRS" keep="false"/>
  </entity>
  <entity select="IfcElement">
    <inverse select="HasProjections" exp-attribute="attribute-tag"/>
    <inverse select="HasOpenings" exp-attribute="attribute-tag"/>
  </entity>
  <entity select="IfcGeometricRepresentationContext">
    <inverse select="HasSubContexts" exp-attribute="double-tag"/>
    <inverse select="HasCoordinateOperation" exp-attribute="attribute-tag"/>
  </entity>
  <entity select="IfcGeometricRepresentationSubContext">
    <attribute select="ParentContext" keep="false"/>
  </entity>
  <entity select="IfcIndexedColourMap">
    <attribute select="MappedTo" keep="false"/>
  </entity>
  <entity select="IfcIndexedTextureMap">
    <attribute select="MappedTo" keep="false"/>
  </entity>
  <entity select="IfcMaterial">
    <inverse select="HasRepresentation" exp-attribute="attribute-tag"/>
  </entity>
  <entity select="IfcMaterialDefinition">
    <inverse select="HasProperties" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcMaterialDefinitionRepresentation">
    <attribute select="RepresentedMaterial" keep="false"/>
  </entity>
  <entity select="IfcMaterialProperties">
    <attribute select="Material" keep="false"/>
  </entity>
  <entity select="IfcObject">
    <inverse select="IsDeclaredBy" exp-attribute="attribute-tag"/>
    <inverse select="IsTypedBy" exp-attribute="attribute-tag"/>
    <inverse select="IsDefinedBy" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcObjectDefinition">
    <inverse select="IsNestedBy" exp-attribute="double-tag"/>
    <inverse select="IsDecomposedBy" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcOpeningElement">
    <inverse select="HasFillings" exp-attribute="attribute-tag"/>
  </entity>
  <entity select="IfcPerson">
    <attribute select="MiddleNames" tagless="true"/>
    <attribute select="PrefixTitles" tagless="true"/>
    <attribute select="SuffixTitles" tagless="true"/>
  </entity>
  <entity select="IfcPixelTexture">
    <attribute select="Pixel" tagless="true"/>
  </entity>
  <entity select="IfcProductDefinitionShape">
    <inverse select="HasShapeAspects" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcProfileDef">
    <inverse select="HasProperties" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcProfileProperties">
    <attribute select="ProfileDefinition" keep="false"/>
  </entity>
  <entity select="IfcRationalBSplineSurfaceWithKnots">
    <attribute select="WeightsData" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcRelAggregates">
    <attribute select="RelatingObject" keep="false"/>
  </entity>
  <entity select="IfcRelContainedInSpatialStructure">
    <attribute select="RelatingStructure" keep="false"/>
  </entity>
  <entity select="IfcRelDeclares">
    <attribute select="RelatingContext" keep="false"/>
  </entity>
  <entity select="IfcRelDefinesByObject">
    <attribute select="RelatingObject" keep="false"/>
  </entity>
  <entity select="IfcRelDefinesByProperties">
    <attribute select="RelatedObjects" keep="false"/>
  </entity>
  <entity select="IfcRelDefinesByType">
    <attribute select="RelatedObjects" keep="false"/>
  </entity>
  <entity select="IfcRelFillsElement">
    <attribute select="RelatingOpeningElement" keep="false"/>
  </entity>
  <entity select="IfcRelNests">
    <attribute select="RelatingObject" keep="false"/>
  </entity>
  <entity select="IfcRelProjectsElement">
    <attribute select="RelatingElement" keep="false"/>
  </entity>
  <entity select="IfcRelReferencedInSpatialStructure">
    <attribute select="RelatingStructure" keep="false"/>
  </entity>
  <entity select="IfcRelVoidsElement">
    <attribute select="RelatingBuildingElement" keep="false"/>
  </entity>
  <entity select="IfcRepresentationItem">
    <inverse select="StyledByItem" exp-attribute="attribute-tag"/>
  </entity>
  <entity select="IfcShapeAspect">
    <attribute select="PartOfProductDefinitionShape" keep="false"/>
  </entity>
  <entity select="IfcSpatialElement">
    <inverse select="ContainsElements" exp-attribute="double-tag"/>
    <inverse select="ReferencesElements" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcStructuralLoadConfiguration">
    <attribute select="Locations" exp-attribute="double-tag"/>
  </entity>
  <entity select="IfcStyledItem">
    <attribute select="Item" keep="false"/>
  </entity>
  <entity select="IfcSurfaceTexture">
    <attribute select="Parameter" tagless="true"/>
  </entity>
  <entity select="IfcTelecomAddress">
    <attribute select="TelephoneNumbers" tagless="true"/>
    <attribute select="FacsimileNumbers" tagless="true"/>
    <attribute select="ElectronicMailAddresses" tagless="true"/>
    <attribute select="MessagingIDs" tagless="true"/>
  </entity>
  <entity select="IfcTessellatedFaceSet">
    <inverse select="HasColours" exp-attribute="attribute-tag"/>
    <inverse select="HasTextures" exp-attribute="double-tag"/>
  </entity>
</configuration>
