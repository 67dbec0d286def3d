<!-- The paper's 3D table with constant diffusion. Give the YETI footprint as the geometry; without it the flower stands in. -->
<ParameterList name="Study">
  <Parameter name="Title" type="string" value="3D, constant diffusion"/>
  <Parameter name="Row Results" type="string" value="dofs.torn elements_per_patch_side"/>
  <ParameterList name="Base">
    <ParameterList name="Geometry">
      <Parameter name="Generator" type="string" value="Flower"/>
      <Parameter name="Extrusion Height" type="double" value="1"/>
    </ParameterList>
    <ParameterList name="Discretization">
      <Parameter name="Degree" type="int" value="4"/>
    </ParameterList>
    <ParameterList name="Problem">
      <Parameter name="Diffusion" type="string" value="1"/>
      <Parameter name="Source" type="string" value="1 + x"/>
      <ParameterList name="Boundary Conditions">
        <ParameterList name="heel">
          <Parameter name="Type" type="string" value="Dirichlet"/>
          <Parameter name="Sides" type="string" value="15:4"/>
          <Parameter name="Value" type="string" value="0"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
    <ParameterList name="Solver">
      <Parameter name="Method" type="string" value="IETI-DP"/>
      <Parameter name="Stopping" type="string" value="Residual"/>
      <ParameterList name="Local Solver">
        <Parameter name="Type" type="string" value="Cholesky"/>
      </ParameterList>
      <ParameterList name="Belos">
        <Parameter name="Convergence Tolerance" type="double" value="1e-6"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Rows">
    <Parameter name="Solver/Primal Space" type="Array(string)" value="{A, B}"/>
    <Parameter name="Discretization/Subdivisions" type="Array(int)" value="{1, 2, 4, 8}"/>
  </ParameterList>
  <ParameterList name="Columns">
    <ParameterList name="unpreconditioned">
      <Parameter name="Solver/Preconditioner" type="string" value="None"/>
    </ParameterList>
    <ParameterList name="coefficient">
      <Parameter name="Solver/Scaling" type="string" value="Coefficient"/>
    </ParameterList>
    <ParameterList name="stiffness">
      <Parameter name="Solver/Scaling" type="string" value="Stiffness"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
